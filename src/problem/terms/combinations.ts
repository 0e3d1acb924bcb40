import type { Dataset } from "../../data/dataset.js";
import { InputError } from "../../support/errors.js";
import { flagOf } from "../../support/option-table.js";
import { BINARIZATION_OPTIONS } from "../binarize.js";
import type { Objective, Problem } from "../problem.js";
import { OBJECTIVE_KEYS, SHIFT_OPTIONS } from "./options.js";

type Key = keyof Problem;

const BUDGETS: readonly Key[] = ["shiftBudget", "robustness"];

/** Each option on the left means nothing without one of those on the right. */
const NEEDS: readonly (readonly [readonly Key[], readonly Key[]])[] = [
  [["feeGroups", "maxPathCost"], ["fees"]],
  [Object.keys(SHIFT_OPTIONS) as Key[], BUDGETS],
  // Empty leaves can make a tree more robust, so the rows do not bound its size.
  [BUDGETS, ["maxDepth", "maxSplits"]],
];

const CLASHES: readonly (readonly [readonly Key[], readonly Key[]])[] = [
  [["score"], ["costMatrix", "classWeight"]],
  [BUDGETS, ["costMatrix", "classWeight", "score", ...Object.keys(BINARIZATION_OPTIONS)] as Key[]],
];

const NOT_FOR_REGRESSION: readonly Key[] = [
  ...(["classWeight", "costMatrix", "fees", "score", "conflicts"] as const),
  ...(["minClassSupport", "maxLeafErrors", "minEntropy", "maxErrors"] as const),
  ...BUDGETS,
];

/** Refuses, by name, costs and constraints that cannot be honoured together. */
export function checkCombination(dataset: Dataset, problem: Problem, objective: Objective): void {
  const first = (keys: readonly Key[]): string | undefined =>
    keys.filter((key) => problem[key] !== undefined).map(flagOf)[0];
  const refuse = (flag: string | undefined, why: string): void => {
    if (flag) throw new InputError(`${flag} ${why}`);
  };

  for (const [keys, needed] of NEEDS) {
    if (!first(needed)) refuse(first(keys), `needs ${needed.map(flagOf).join(" or ")}`);
  }
  for (const [keys, others] of CLASHES) {
    if (first(others)) refuse(first(keys), `cannot be combined with ${first(others)}`);
  }
  if (problem.loss === "squared") {
    refuse(first(NOT_FOR_REGRESSION), "cannot be combined with --loss squared");
  }
  if (objective === "errors") {
    refuse(first(["maxErrors"]), "needs --objective size, depth or depth-size, and no other cost");
  } else refuse(first(OBJECTIVE_KEYS), "needs --objective errors");
  if (problem.maxPathCost === undefined) {
    if (problem.chargeFees === false) refuse("--no-charge-fees", "needs --max-path-cost");
    if (objective !== "errors")
      refuse(first(["fees"]), "needs --objective errors or --max-path-cost");
  }
  if (problem.score !== "pessimistic") {
    refuse(first(["confidenceFactor"]), "needs --score pessimistic");
  }
  if (problem.score !== "bayesian") {
    refuse(first(["priorAlpha", "priorBeta", "classPrior"]), "needs --score bayesian");
  }
  if (problem.conflicts === "majority") {
    const readsLabels = first(["maxErrors", "maxLeafErrors", "minEntropy", "minClassSupport"]);
    refuse(readsLabels, "cannot be combined with --conflicts majority, which changes labels");
  }
  if (problem.minEntropy && dataset.classes.length !== 2 && first(BUDGETS)) {
    refuse("--min-entropy", `needs two classes when combined with ${first(BUDGETS)}`);
  }
  const countsRows = first(["score", ...BUDGETS]);
  if (countsRows) checkUnweighted(dataset, countsRows);
}

export function checkUnweighted(dataset: Dataset, flag: string): void {
  if (dataset.weights.some((weight) => weight !== 0 && weight !== 1)) {
    throw new InputError(`${flag} counts rows, so it cannot be combined with --weights`);
  }
}

function positionIn(names: readonly string[], name: string, absence: string): number {
  const position = names.indexOf(name);
  if (position >= 0) return position;
  const known = `${names.slice(0, 20).join(", ")}${names.length > 20 ? ", …" : ""}`;
  throw new InputError(`${absence} ${JSON.stringify(name)}, only ${known}`);
}

export const columnNamed = ({ columns, source }: Dataset, name: string, key: Key): number =>
  positionIn(
    columns.map((column) => column.name),
    name,
    `${flagOf(key)}: ${source} has no column`,
  );

export const classNamed = ({ classes, source }: Dataset, name: string, key: Key): number =>
  positionIn(classes, name, `${flagOf(key)}: ${source} has no class`);

export const entryOf = <Value>(
  record: Readonly<Record<string, Value>> | undefined,
  name: string,
): Value | undefined => (record && Object.hasOwn(record, name) ? record[name] : undefined);
