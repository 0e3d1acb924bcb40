import { type Column, columnReadings, type Dataset, rankOf } from "./dataset.js";
import { passes, type Test } from "./test.js";

/**
 * A chain of nested tests on one column. Each row has a rank in the chain, and the test at
 * `cut` says yes to the ranks up to `cut`. A lone test is a chain with ranks 0 (yes) and 1 (no).
 */
export type FeatureSpec = { readonly column: number } & (
  | { readonly kind: "everyThreshold" }
  | { readonly kind: "thresholds"; readonly thresholds: readonly number[] }
  | { readonly kind: "test"; readonly test: Test }
);

/** Every threshold of each ordered column, and each category against the rest. */
export function defaultFeatures(dataset: Dataset): FeatureSpec[] {
  const readingOf = columnReadings(dataset.reading);
  return dataset.columns.flatMap((column, at): FeatureSpec[] => {
    if (column.kind !== "categorical") return [{ column: at, kind: "everyThreshold" }];
    const { order } = readingOf(column.name);
    const tests = order ? levelTests(column, order) : categoryTests(column);
    return tests.map((test) => ({ column: at, kind: "test", test }));
  });
}

type Categorical = Extract<Column, { kind: "categorical" }>;

function categoryTests(column: Categorical): Test[] {
  const tests = column.values.map(
    (value): Test => ({ column: column.name, kind: "equals", value }),
  );
  if (hasMissing(column)) tests.push({ column: column.name, kind: "present" });
  // Of two outcomes, one test mirrors the other.
  return tests.length <= 2 ? tests.slice(0, tests.length - 1) : tests;
}

/** "Up to this level", for each level that occurs but the highest. */
function levelTests(column: Categorical, order: readonly string[]): Test[] {
  const held = new Set(column.values);
  const ends = order.flatMap((level, at) => (held.has(level) ? [at + 1] : []));
  const tests = ends
    .slice(0, -1)
    .map(
      (end): Test =>
        end === 1
          ? { column: column.name, kind: "equals", value: order[0] }
          : { column: column.name, kind: "oneOf", values: order.slice(0, end) },
    );
  if (ends.length > 0 && hasMissing(column)) tests.push({ column: column.name, kind: "present" });
  return tests;
}

export const hasMissing = (column: Column): boolean => column.codes.includes(column.values.length);

/** How many ranks the feature has, and the rank of each of the column's codes. */
export function rankTable(
  dataset: Dataset,
  spec: FeatureSpec,
): { rankCount: number; rankOfCode: Int32Array } {
  const column = dataset.columns[spec.column];
  const missing = column.values.length;
  const rankOfCode = new Int32Array(missing + 1);
  for (let code = 0; code <= missing; code++) {
    const value = column.values[code] ?? null;
    if (spec.kind === "everyThreshold") rankOfCode[code] = code;
    else if (spec.kind === "test") rankOfCode[code] = passes(spec.test, value) ? 0 : 1;
    else rankOfCode[code] = rankOf(spec.thresholds, value === null ? Number.NaN : Number(value));
  }
  if (spec.kind === "test") return { rankCount: 2, rankOfCode };
  if (spec.kind === "thresholds") return { rankCount: spec.thresholds.length + 1, rankOfCode };
  return { rankCount: missing + (hasMissing(column) ? 1 : 0), rankOfCode };
}

export function testAt(dataset: Dataset, spec: FeatureSpec, cut: number): Test {
  if (spec.kind === "test") return spec.test;
  const { name: column, values, kind } = dataset.columns[spec.column];
  if (spec.kind === "thresholds")
    return { column, kind: "atMost", threshold: spec.thresholds[cut] };
  if (cut === values.length - 1) return { column, kind: "present" };
  const [low, high] = [Number(values[cut]), Number(values[cut + 1])];
  const threshold = kind === "date" ? dateBetween(low, high) : shortestBetween(low, high);
  return { column, kind: "atMost", threshold };
}

/** The number with the fewest digits in the middle half of [low, high). It is finite, for JSON. */
export function shortestBetween(low: number, high: number): number {
  if (high === Infinity) return low === -Infinity ? 0 : low;
  if (low === -Infinity)
    return shortestBetween(
      Math.max(high - 2 * Math.max(1, Math.abs(high)), -Number.MAX_VALUE),
      high,
    );
  const middle = low / 2 + high / 2;
  for (let digits = 1; digits <= 17; digits++) {
    const rounded = Number(middle.toPrecision(digits));
    const central = Math.abs(rounded - middle) <= high / 4 - low / 4;
    if (central && rounded >= low && rounded < high) return rounded;
  }
  return low;
}

/** The middle of [low, high), moved back to a whole day, minute or second where that fits. */
function dateBetween(low: number, high: number): number {
  const candidates = [86_400_000, 60_000, 1000].map(
    (unit) => Math.floor((low + high) / 2 / unit) * unit,
  );
  return candidates.find((time) => time >= low) ?? low;
}
