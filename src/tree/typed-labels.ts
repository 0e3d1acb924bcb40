import { plainNumber, withoutLeadingZeros } from "../data/number-text.js";
import { hasSynonyms, numberIn } from "../data/synonyms.js";

export type TypedLabel = string | number | boolean;

/** By label, its boolean or number. It is empty unless all are of one type and stay distinct. */
export function typedLabels(classes: readonly string[]): Map<string, number | boolean> {
  if (hasSynonyms(classes)) return new Map();
  if (classes.every((label) => /^(true|false)$/i.test(label)))
    return new Map(classes.map((label) => [label, numberIn(label) === 1]));
  // 007 is a code, and a number of many digits would come back as another.
  const isNumber = (label: string): boolean =>
    Math.abs(plainNumber(label)) <= Number.MAX_SAFE_INTEGER && withoutLeadingZeros(label) === label;
  return new Map(classes.every(isNumber) ? classes.map((label) => [label, numberIn(label)]) : []);
}
