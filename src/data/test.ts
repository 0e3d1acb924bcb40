import type { Value } from "./dataset.js";

/** The numbers above `above` and up to `atMost`. An absent end is open. */
export interface Interval {
  readonly above?: number;
  readonly atMost?: number;
}

/** A yes-or-no question about one column. A missing value answers no to every test. */
export type Test = { readonly column: string } & (
  | { readonly kind: "atMost"; readonly threshold: number }
  | { readonly kind: "equals"; readonly value: string }
  | { readonly kind: "present" }
  | { readonly kind: "oneOf"; readonly values: readonly string[] }
  | { readonly kind: "within"; readonly intervals: readonly Interval[] }
);

export function passes(test: Test, value: Value): boolean {
  if (value === null) return false;
  switch (test.kind) {
    case "atMost":
      return (value as number) <= test.threshold;
    case "equals":
      return value === test.value;
    case "present":
      return true;
    case "oneOf":
      return test.values.includes(value as string);
    case "within":
      return test.intervals.some(
        ({ above, atMost = Infinity }) =>
          (above === undefined || (value as number) > above) && (value as number) <= atMost,
      );
  }
}
