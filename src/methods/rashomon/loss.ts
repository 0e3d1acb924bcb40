import type { Task } from "../../problem/task.js";
import type { Leaf } from "../../tree/tree.js";
import type { Rows } from "./rows.js";

/** What leaves cost, in whole units, so that sums are exact and equal trees tie. */
export interface Loss {
  /** The problem in those units. Its `splitCost` is what the leaf penalty comes to. */
  readonly task: Task;
  /** By how much rounding may part the values of two equally good trees. */
  readonly noise: number;
  /** What a leaf may best predict: several classes if they tie, or the mean. */
  predictions(rows: Rows): number[];
  leaf(rows: Rows, prediction: number): Leaf;
  /** The `cost` that a user sees for a value. */
  costOf(value: number): number;
  /** The weight of the errors, or the sum of their squares, in a value without penalties. */
  errorsOf(value: number): number;
}
