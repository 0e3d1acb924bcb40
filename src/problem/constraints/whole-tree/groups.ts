import type { Dataset, Value } from "../../../data/dataset.js";
import { InputError } from "../../../support/errors.js";
import { classNamed, columnNamed } from "../../terms/combinations.js";

const MOST_GROUPS = 100;

/** The rows of the positive class, and the groups that have any. */
export interface Positives {
  readonly label: number;
  readonly groups: readonly Value[];
  readonly totals: readonly number[];
  readonly members: readonly { readonly row: number; readonly group: number }[];
}

export function positiveGroups(dataset: Dataset, fairColumn: string, positive: string): Positives {
  const { labels, weights } = dataset;
  const column = dataset.columns[columnNamed(dataset, fairColumn, "fairColumn")];
  const label = classNamed(dataset, positive, "positive");
  const rows = [...labels.keys()].filter((row) => labels[row] === label && weights[row] > 0);
  const codes = [...new Set(rows.map((row) => column.codes[row]))].sort((a, b) => a - b);
  if (codes.length < 2 || codes.length > MOST_GROUPS) {
    throw new InputError(
      `--fair-column needs 2 to ${MOST_GROUPS} groups with rows of the class "${positive}", ` +
        `but "${fairColumn}" has ${codes.length}`,
    );
  }
  const members = rows.map((row) => ({ row, group: codes.indexOf(column.codes[row]) }));
  const totals = codes.map(() => 0);
  for (const { row, group } of members) totals[group] += weights[row];
  return { label, groups: codes.map((code) => column.values[code] ?? null), totals, members };
}
