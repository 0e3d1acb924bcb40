import type { Header } from "../header.js";
import type { Condition } from "../lists/model.js";

export interface Verdict {
  readonly label: string;
  /** The training rows that end here, by weight, in the order of the list's `classes`. */
  readonly counts: readonly number[];
}

export interface Rule extends Verdict {
  readonly conditions: readonly Condition[];
}

/** The first rule whose conditions all hold gives the label. As JSON it is the saved format. */
export interface RuleList extends Header<"treesat-rule-list"> {
  readonly target: string;
  readonly classes: readonly string[];
  readonly rules: readonly Rule[];
  readonly otherwise: Verdict;
}
