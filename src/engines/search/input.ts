import type { Task } from "../../problem/task.js";

/** What one thread of the search engine is given. */
export interface SearchInput {
  readonly task: Task;
  readonly seed: number;
  /** This thread's share of `--memory`, for its cache. */
  readonly cacheBytes: number;
  /** Lane 0 starts first and must be able to finish alone; the others join later. */
  readonly lane: number;
  readonly laneCount: number;
  /** Zeroed, and seen by every lane: for dealing out work. */
  readonly shared: SharedArrayBuffer;
  /** The relative gap at which the run will be stopped, or 0 for a proof. */
  readonly gap: number;
  /** How to order splits: a built-in order's name, or a learned policy as parsed JSON. */
  readonly branching?: string | object;
}
