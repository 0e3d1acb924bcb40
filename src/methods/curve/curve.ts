import { checkDataset } from "../../data/check-dataset.js";
import type { Dataset } from "../../data/dataset.js";
import { supervise } from "../../host/threads/supervise.js";
import {
  WHOLE_TREE_OPTIONS,
  type WholeTreeOptions,
} from "../../problem/constraints/whole-tree/options.js";
import type { StopReason, TreeFigures } from "../../problem/outcome.js";
import { PROBLEM_OPTIONS, type Problem } from "../../problem/problem.js";
import { prepareTask } from "../../problem/task.js";
import { SHIFT_OPTIONS, type ShiftOptions } from "../../problem/terms/options.js";
import { verifiedFigures } from "../../problem/verify.js";
import { withoutWeightlessRows } from "../../problem/weights.js";
import { memoryBytesOf, RUN_OPTIONS, type RunOptions } from "../../run/options.js";
import { checkOptions, type OptionTable, pickOptions } from "../../support/option-table.js";
import { Scoreboard } from "../../support/scoreboard.js";
import type { CurveInput, Front } from "./job.js";

type CurveProblem = Omit<
  Problem,
  "objective" | "conflicts" | "maxErrors" | keyof ShiftOptions | keyof WholeTreeOptions
>;
type CurveLimits = Pick<RunOptions, "timeLimit" | "memory">;

export interface CurveOptions extends CurveProblem, CurveLimits {
  /** Stops the run, which then returns the points proven so far. */
  readonly signal?: AbortSignal;
}

export interface Curve {
  /** `optimal`: the curve is whole. `feasible`: it was cut short, but each point is proven. */
  readonly status: "optimal" | "feasible" | "infeasible" | "unknown";
  readonly reason?: StopReason;
  /** By size: the best tree of each size at which the cost falls. */
  readonly points: readonly TreeFigures[];
  /** On a curve cut short: no other point has this many splits or fewer. */
  readonly provenSplits?: number;
  readonly seconds: number;
}

const NOT_FOR_CURVES = [
  "objective",
  "conflicts",
  "maxErrors",
  ...Object.keys({ ...SHIFT_OPTIONS, ...WHOLE_TREE_OPTIONS }),
];

export const CURVE_PROBLEM_OPTIONS = Object.fromEntries(
  Object.entries(PROBLEM_OPTIONS).filter(([key]) => !NOT_FOR_CURVES.includes(key)),
) as OptionTable<CurveProblem>;

export const CURVE_RUN_OPTIONS: OptionTable<CurveLimits> = {
  timeLimit: { ...RUN_OPTIONS.timeLimit, help: "stop then, with the sizes proven so far" },
  memory: RUN_OPTIONS.memory,
};

/** The fewest errors, or the least cost, at every size (Nijssen and Fromont 2010). */
export async function curve(dataset: Dataset, options: CurveOptions = {}): Promise<Curve> {
  const started = performance.now();
  checkDataset(dataset, "curve");
  checkOptions({ ...CURVE_PROBLEM_OPTIONS, ...CURVE_RUN_OPTIONS }, options, ["signal"]);
  const { signal, timeLimit = Infinity } = options;
  const rows = withoutWeightlessRows(dataset, options);
  const problem = pickOptions(CURVE_PROBLEM_OPTIONS, options);
  // An empty `forbid` changes nothing, but has even a plain problem resolved for this search.
  const task = prepareTask(rows, { forbid: [], ...problem, objective: "errors" });

  const board = new Scoreboard<Front>();
  board.raise([0, 0]);
  const input: CurveInput = { task, cacheBytes: memoryBytesOf(options) };
  const jobs = [{ module: "src/methods/curve/job.js", input }];
  const reason = await supervise({ board, jobs, deadline: started + 1000 * timeLimit, signal });

  const { trees = [], provenSplits } = board.best?.value ?? {};
  const points = trees.map((tree) => verifiedFigures(rows, task, tree));
  const seconds = (performance.now() - started) / 1000;
  const found = points.length > 0;
  if (board.settled) return { status: found ? "optimal" : "infeasible", seconds, points };
  return { status: found ? "feasible" : "unknown", reason, provenSplits, seconds, points };
}
