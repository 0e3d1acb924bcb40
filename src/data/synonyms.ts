// Other spellings of a category or a label, which new rows may have after passing through a program.
import type { ColumnReading } from "./dataset.js";
import { plainNumber } from "./number-text.js";
import type { TableColumn } from "./table.js";

/** What else stands for a category. `predict` and every export work from the same list. */
export interface Synonym {
  readonly category: string;
  /** A text that does, in any letter case: "true" for "True", or "2.0" for "2". */
  readonly text?: string;
  /** A typed number that does. True is 1 and false is 0, as databases store them. */
  readonly number: number;
}

const isTruthValue = (text: string): boolean => /^(true|false|yes|no)$/i.test(text);

/** The number that a category spells, or NaN. */
export const numberIn = (text: string): number =>
  isTruthValue(text) ? Number(/^[ty]/i.test(text)) : plainNumber(text);

/** Whether two of the categories spell the same number or truth value. */
export function hasSynonyms(categories: readonly string[]): boolean {
  const numbers = categories.map(numberIn).filter(Number.isFinite);
  return new Set(numbers).size < numbers.length;
}

export function synonymsOf(tested: readonly string[], trained: ColumnReading): Synonym[] {
  const categories = trained.order ?? tested;
  if (trained.exact || hasSynonyms(categories)) return [];
  return categories.flatMap((category): Synonym[] => {
    const number = numberIn(category);
    if (!(Math.abs(number) <= Number.MAX_SAFE_INTEGER)) return [];
    if (isTruthValue(category)) return [{ category, number, text: category.toLowerCase() }];
    const [, whole, point] = /^(-?(?:0|[1-9]\d*))(\.0)?$/.exec(category) ?? [];
    return [{ category, number, text: whole && (point ? whole : `${whole}.0`) }];
  });
}

/** The column with each synonym replaced by its category. */
export function respelled(column: TableColumn, synonyms: readonly Synonym[]): TableColumn {
  if (synonyms.length === 0) return column;
  const byText = new Map(synonyms.map(({ text, category }) => [text, category]));
  const byNumber = new Map(synonyms.map(({ number, category }) => [number, category]));
  const text = (row: number): string => {
    const [cell, written] = [column.original?.(row), column.text(row)];
    const typed = typeof cell === "number" || typeof cell === "boolean" || typeof cell === "bigint";
    return (typed ? byNumber.get(Number(cell)) : byText.get(written.toLowerCase())) ?? written;
  };
  return { ...column, text };
}

/** Finds the one class that a label means, as "1.0" means "1" and C4.5's "yes." means "yes". */
export function classFinder(classes: readonly string[]): (label: string) => string | undefined {
  const keyOf = (label: string): string | number => {
    const bare = label.replace(/(?<=.)\.$/s, "");
    return Math.abs(numberIn(bare)) <= Number.MAX_SAFE_INTEGER ? numberIn(bare) : bare;
  };
  const byKey = new Map<string | number, string | undefined>();
  for (const label of classes) byKey.set(keyOf(label), byKey.has(keyOf(label)) ? undefined : label);
  const exact = new Set(classes);
  return (label) => (exact.has(label) ? label : byKey.get(keyOf(label)));
}
