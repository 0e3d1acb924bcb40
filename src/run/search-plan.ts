import type { SearchInput } from "../engines/search/input.js";
import { readFile } from "../host/files.js";
import { sharedMemory } from "../host/machine.js";
import type { ThreadJob } from "../host/threads/supervise.js";
import type { Objective } from "../problem/problem.js";
import type { Task } from "../problem/task.js";
import { fileError, InputError } from "../support/errors.js";
import { range } from "../support/numbers.js";
import { memoryBytesOf, type RunOptions, threadsOf } from "./options.js";

export const plainSearchJob = (objective: Objective): string =>
  objective === "errors" ? "bundles/errors.js" : "bundles/pure.js";

/** Runs that end sooner than this stay on one thread. */
const LANE_DELAY_MILLISECONDS = 100;
/**
 * Just over the 32 MB up to which glibc reuses and clears its own heap. So the pages come fresh
 * from the system, and those that no lane touches cost nothing while they await collection.
 */
const SHARED_BYTES = 33 * 2 ** 20;

export async function planSearch(task: Task, options: RunOptions): Promise<ThreadJob[]> {
  const { seed = 0, gap = 0 } = options;
  const constrained = task.demands.length > 0;
  const module = plainSearchJob(constrained ? "errors" : task.objective);
  // These two are not shared out between threads.
  const alone = task.terms?.shifts || (constrained && task.objective !== "errors");
  const laneCount = alone ? 1 : threadsOf(options);
  const shared = sharedMemory(laneCount > 1 ? SHARED_BYTES : 1024);
  const cacheBytes = Math.floor(memoryBytesOf(options) / laneCount);
  const branching = await branchingFor(task, options.branching);
  return range(laneCount).map((lane) => {
    const input: SearchInput = { task, seed, cacheBytes, lane, laneCount, shared, gap, branching };
    return { module, input, delay: lane === 0 ? 0 : LANE_DELAY_MILLISECONDS };
  });
}

async function branchingFor(
  task: Task,
  given: RunOptions["branching"],
): Promise<SearchInput["branching"]> {
  if (given === undefined) return undefined;
  if (task.objective !== "errors" || task.demands.length > 0) {
    throw new InputError("--branching needs --objective errors, without costs or constraints");
  }
  const { BRANCHING_ORDERS, parsePolicy } = await import("../engines/search/order/file.js");
  if (typeof given !== "string") return parsePolicy(given, "the branching policy");
  if (BRANCHING_ORDERS.some((order) => order === given)) return given;
  try {
    return parsePolicy(JSON.parse(await readFile(given, "utf8")), given);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw fileError("read", given, error);
    throw new InputError(`${given}: it is not valid JSON: ${error.message}`);
  }
}
