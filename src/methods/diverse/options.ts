import type { SolveOptions } from "../../run/options.js";
import { amount, type OptionTable, wholeNumber } from "../../support/option-table.js";

export interface SelectionOptions {
  /** The most trees to list. Default 20. */
  readonly count?: number;
  /** The share of the rows that is held out to pick a tree on. Default 0.2; 0 holds out none. */
  readonly selection?: number;
  /** How far below the best held-out accuracy, as a fraction, a tree may be picked. Default 0. */
  readonly delta?: number;
}

/** The options of the engines steer the proof of the optimum; the limits cover the whole run. */
export interface DiverseOptions extends SolveOptions, SelectionOptions {}

export const DIVERSE_OPTIONS: OptionTable<SelectionOptions> = {
  count: wholeNumber("K", 1, "list at most K trees (default: 20)"),
  selection: {
    ...amount("SHARE", "hold out this share of the rows to pick a tree on (default: 0.2)"),
    expects: "a fraction from 0 to below 1",
    accepts: (value) => typeof value === "number" && value >= 0 && value < 1,
  },
  delta: {
    ...amount("FRACTION", "pick among the trees this close to the best accuracy (default: 0)"),
    expects: "a fraction from 0 to 1",
    accepts: (value) => typeof value === "number" && value >= 0 && value <= 1,
  },
};
