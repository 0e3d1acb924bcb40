import type { Dataset } from "../../../data/dataset.js";
import { withoutWeightlessRows } from "../../../problem/weights.js";
import { checkArgument, PATH } from "../../../support/arguments.js";
import { pickOptions } from "../../../support/option-table.js";
import type { EncodedModel } from "../lists/export.js";
import { type ExportOptions, SOLVER_OPTIONS, WCNF_OPTIONS } from "../lists/options.js";
import type { RankList } from "../lists/task.js";
import type { ModelRunOptions } from "../options.js";
import { type ModelOutcome, ModelRun, refuseOptions } from "../run.js";
import {
  RULE_ENGINE_OPTIONS,
  RULE_PROBLEM_OPTIONS,
  type RuleListOptions,
  type RuleProblem,
} from "./options.js";
import { prepareRules, type RuleFigures } from "./problem.js";

/** Finds the rule list with the least error rate plus `rulePenalty` per rule. */
export async function fitRuleList(
  dataset: Dataset,
  options: RuleListOptions = {},
): Promise<ModelOutcome<RuleFigures>> {
  const table = { ...RULE_PROBLEM_OPTIONS, ...RULE_ENGINE_OPTIONS };
  const run = ModelRun.checked<RankList>("fitRuleList", dataset, table, options);
  const rows = withoutWeightlessRows(dataset, options);
  const solverKeys = Object.keys(pickOptions(SOLVER_OPTIONS, options));
  if (options.engine === "search") refuseOptions(options, solverKeys, "--engine search");
  const problem = prepareRules(rows, options);
  if (options.engine === "sat" || solverKeys.length > 0) {
    await (await import("../lists/maxsat.js")).solveByMaxSat(run, problem, options);
  } else {
    run.board.record({ engine: "search" });
    await problem.warmStart(run, true);
  }
  return run.outcome(problem);
}

/** Writes the problem as WCNF, with a decoding file beside it. */
export async function encodeRuleList(
  dataset: Dataset,
  path: string,
  options: RuleProblem & ExportOptions & ModelRunOptions = {},
): Promise<EncodedModel> {
  ModelRun.checked(
    "encodeRuleList",
    dataset,
    { ...RULE_PROBLEM_OPTIONS, ...WCNF_OPTIONS },
    options,
  );
  const rows = withoutWeightlessRows(dataset, options);
  checkArgument("encodeRuleList", "path", path, PATH);
  const { exportList } = await import("../lists/export.js");
  return exportList(prepareRules(rows, options), path, options);
}
