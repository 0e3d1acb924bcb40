import type { Dataset } from "../../../data/dataset.js";
import { withoutWeightlessRows } from "../../../problem/weights.js";
import { checkArgument, PATH } from "../../../support/arguments.js";
import type { EncodedModel } from "../lists/export.js";
import { type ExportOptions, SOLVER_OPTIONS, WCNF_OPTIONS } from "../lists/options.js";
import type { RankList } from "../lists/task.js";
import type { ModelRunOptions } from "../options.js";
import { type ModelOutcome, ModelRun, refuseOptions } from "../run.js";
import { BOX_PROBLEM_OPTIONS, type BoxOptions, type BoxProblem } from "./options.js";
import { type BoxFigures, prepareBoxes } from "./problem.js";

/** Covers one class with boxes, at the least cost of misses, false alarms and boxes. */
export async function fitBoxes(
  dataset: Dataset,
  options: BoxOptions = {},
): Promise<ModelOutcome<BoxFigures>> {
  const table = { ...BOX_PROBLEM_OPTIONS, ...SOLVER_OPTIONS };
  const run = ModelRun.checked<RankList>("fitBoxes", dataset, table, options);
  const rows = withoutWeightlessRows(dataset, options);
  const fast = options.method === "fast";
  if (fast) refuseOptions(options, Object.keys(SOLVER_OPTIONS), "--method fast");
  const problem = prepareBoxes(rows, options);
  if (fast) await problem.warmStart(run);
  else await (await import("../lists/maxsat.js")).solveByMaxSat(run, problem, options);
  return run.outcome(problem, fast);
}

/** Writes Exact Boxes as WCNF, with a decoding file beside it. */
export async function encodeBoxes(
  dataset: Dataset,
  path: string,
  options: Omit<BoxProblem, "method"> & ExportOptions & ModelRunOptions = {},
): Promise<EncodedModel> {
  ModelRun.checked("encodeBoxes", dataset, { ...BOX_PROBLEM_OPTIONS, ...WCNF_OPTIONS }, options);
  const rows = withoutWeightlessRows(dataset, options);
  refuseOptions(options, ["method"], "--encode");
  checkArgument("encodeBoxes", "path", path, PATH);
  const { exportList } = await import("../lists/export.js");
  return exportList(prepareBoxes(rows, options), path, options);
}
