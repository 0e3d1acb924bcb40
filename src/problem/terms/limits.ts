import type { Dataset } from "../../data/dataset.js";
import { InputError } from "../../support/errors.js";
import { floorOfProduct, fractionOf } from "../../support/numbers.js";
import type { Objective, Problem } from "../problem.js";
import { columnNamed } from "./combinations.js";
import type { Limits } from "./terms.js";

interface Units {
  readonly massScale: number;
  readonly priceScale: number;
  /** Per class, its number of rows. */
  readonly classSizes: readonly number[];
}

/** The constraints of a problem, in whole numbers. */
export function limitsOf(
  dataset: Dataset,
  problem: Problem,
  objective: Objective,
  { massScale, priceScale, classSizes }: Units,
): Limits {
  const { minClassSupport: share, minBalance: balance = 0, forbid = [] } = problem;
  const { maxErrors = 0, maxLeafErrors = Infinity, maxPathCost = Infinity } = problem;
  const errors = objective === "errors" ? Infinity : floorOfProduct(maxErrors, massScale);
  const minBalance = fractionOf(balance);
  if (!minBalance) throw new InputError(`--min-balance: ${balance} has too many digits; round it`);
  return {
    minLeaf: problem.minLeaf ?? 0,
    classSupport: share
      ? classSizes.map((size) => Math.max(1, Math.ceil(share * size * (1 - 1e-15))))
      : undefined,
    leafErrors: Math.min(errors, floorOfProduct(maxLeafErrors, massScale)),
    errors,
    minEntropy: problem.minEntropy ?? 0,
    maxImbalance: problem.maxImbalance ?? Infinity,
    minBalance,
    pathCost: floorOfProduct(maxPathCost, priceScale),
    columnTests: problem.maxColumnTests ?? Infinity,
    forbidden: forbid.map((name) => columnNamed(dataset, name, "forbid")),
  };
}
