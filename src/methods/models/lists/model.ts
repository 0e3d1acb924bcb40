import type { Column, ColumnKind, Dataset } from "../../../data/dataset.js";
import { hasMissing, testAt } from "../../../data/features.js";
import { passes, type Test } from "../../../data/test.js";
import { plain, testText, thresholdText } from "../../../tree/wording.js";
import type { Row } from "../rows.js";
import type { Literal, Points } from "./task.js";

/** A test and the answer it must give. A missing value meets exactly the negated tests. */
export interface Condition {
  readonly test: Test;
  readonly holds: boolean;
}

/** The position of the first conjunction that the row meets, or their count. */
export function firstMatch(
  rules: readonly { conditions: readonly Condition[] }[],
  row: Row,
): number {
  const at = rules.findIndex(({ conditions }) =>
    conditions.every(({ test, holds }) => passes(test, row(test.column)) === holds),
  );
  return at < 0 ? rules.length : at;
}

/** `firstMatch` for every row. Each test is asked once per raw value, so ranks play no part. */
export function firstMatches(
  rules: readonly { conditions: readonly Condition[] }[],
  { columns, labels }: Dataset,
): Int32Array {
  const firsts = new Int32Array(labels.length).fill(rules.length);
  for (let at = rules.length - 1; at >= 0; at--) {
    const failed = new Uint8Array(labels.length);
    for (const { test, holds } of rules[at].conditions) {
      const { values, codes } = columns.find(({ name }) => name === test.column) as Column;
      const fails = [...values, null].map((value) => Number(passes(test, value) !== holds));
      for (let row = 0; row < codes.length; row++) failed[row] |= fails[codes[row]];
    }
    for (let row = 0; row < firsts.length; row++) if (!failed[row]) firsts[row] = at;
  }
  return firsts;
}

export function conditionOf(dataset: Dataset, points: Points, literal: Literal): Condition {
  const { spec } = points.features[literal.feature];
  const test = testAt(dataset, spec, literal.cut);
  const column = dataset.columns[spec.column];
  const twoValued = column.values.length === 2 && !hasMissing(column);
  if (literal.holds || test.kind !== "equals" || !twoValued) return { test, holds: literal.holds };
  // "sex = male" reads better than "sex != female".
  const value = String(column.values[column.values[0] === test.value ? 1 : 0]);
  return { test: { ...test, value }, holds: true };
}

export function conditionText({ test, holds }: Condition, kind?: ColumnKind): string {
  if (holds) return testText(test, kind);
  const column = plain(test.column);
  if (test.kind === "atMost") return `${column} > ${thresholdText(test.threshold, kind)}`;
  if (test.kind === "equals") return `${column} != ${plain(test.value)}`;
  return test.kind === "present" ? `${column} is missing` : `not (${testText(test, kind)})`;
}

/** Says where a printed condition is wider than it looks. */
export function missingNotes(dataset: Dataset, conditions: readonly Condition[]): string[] {
  const negated = conditions.filter(({ test, holds }) => !holds && test.kind === "atMost");
  return dataset.columns
    .filter(
      (column) => negated.some(({ test }) => test.column === column.name) && hasMissing(column),
    )
    .map(({ name }) => `A missing value meets the conditions "${plain(name)} > …".`);
}
