import { objectiveOf, PROBLEM_OPTIONS, type Problem } from "../../problem/problem.js";
import { InputError } from "../../support/errors.js";
import { flagOf } from "../../support/option-table.js";
import { within } from "../checks.js";
import { canonical, lastOfEach } from "../collections.js";
import type { Experiment } from "../experiment.js";
import type { PlanOptions } from "../options.js";
import { type Answer, problemNames } from "../record.js";
import { type PlannedDataset, planDatasets } from "./datasets.js";
import { expandGrid, labelOf } from "./grid.js";
import { select } from "./patterns.js";
import { type PlannedFormula, planSuites } from "./suites.js";

/** A data set under one problem, or a formula of a suite. */
export interface PlannedInstance {
  readonly dataset: PlannedDataset;
  readonly group: string;
  readonly problem: Problem;
  readonly expected?: Answer;
  /** The digest that the file must have. */
  readonly sha256?: string;
}

export async function planInstances(
  experiment: Experiment,
  roots: readonly string[],
  options: PlanOptions,
): Promise<PlannedInstance[]> {
  const problems = (experiment.problems ?? [{}]).flatMap((grid, at) =>
    within(`problem ${at + 1}`, () => expandGrid(PROBLEM_OPTIONS, grid)),
  );
  const { formulas, others } = await planSuites(experiment.datasets, roots);
  const [option] = problems.flatMap(Object.keys);
  if (others.length === 0 && option) {
    throw new InputError(`${flagOf(option)} does not apply to a suite`);
  }
  if (formulas.length > 0 && options.sizesOnly) {
    throw new InputError("--sizes-only does not apply to a suite, whose manifest has the sizes");
  }
  const tables = planDatasets(others, roots);
  const all = [
    ...problems.flatMap((shared) => tables.map((table) => tableInstance(table, shared))),
    ...formulas.map(formulaInstance),
  ];
  const chosen = select("data set", all, ({ dataset }) => dataset.aliases, options.datasets);
  const instances = lastOfEach(chosen, ({ dataset, group }) => canonical([dataset.name, group]));
  return select("problem", instances, problemNames, options.problems);
}

function tableInstance(dataset: PlannedDataset, shared: Problem): PlannedInstance {
  const asked: Problem = { ...shared, ...dataset.problem };
  const problem: Problem = { objective: objectiveOf(asked), ...asked };
  const naming = Object.entries(problem).filter(([key]) => key === "objective" || key in shared);
  return { dataset, problem, group: labelOf(Object.fromEntries(naming)) };
}

function formulaInstance(dataset: PlannedFormula): PlannedInstance {
  const { expected, sha256 } = dataset;
  const group = typeof expected === "number" ? "WCNF" : "CNF";
  return { dataset, problem: {}, group, expected, sha256 };
}
