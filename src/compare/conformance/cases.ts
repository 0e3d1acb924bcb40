import type { Encoding } from "../../../encodings/encoding.js";
import { type Dataset, numericColumn } from "../../data/dataset.js";
import type { Objective, Problem } from "../../problem/problem.js";
import { range } from "../../support/numbers.js";
import type { Random } from "../../support/random.js";

/** A problem that is small enough for brute force. */
export interface Case {
  /** Whole numbers, label last. A repeated row is a weight. */
  readonly rows: readonly (readonly number[])[];
  readonly problem: Problem;
  readonly incremental: boolean;
  readonly encodingOptions: Readonly<Record<string, string>>;
}

/** Asks only for what the encoding declares. */
export function randomCase(
  encoding: Encoding,
  objective: Objective,
  mostClasses: number,
  random: Random,
): Case {
  const between = (least: number, most: number): number =>
    least + Math.floor(random() * (most - least + 1));
  const oneOf = <T>(choices: readonly T[]): T => choices[between(0, choices.length - 1)];

  const widths = range(between(2, 3)).map(() => oneOf([2, 2, 3, 5]));
  const classes = between(2, mostClasses);
  const drawn = range(between(4, 9)).map(() =>
    [...widths, classes].map((width) => between(0, width - 1)),
  );
  const rows = objective === "errors" ? [...drawn, oneOf(drawn)] : withoutConflicts(drawn);

  const limitsSplits = encoding.countsSplits || objective === "size";
  const problem: Problem = {
    objective,
    ...(encoding.limitsDepth && random() < 0.5 && { maxDepth: between(1, 3) }),
    ...(limitsSplits && random() < 0.4 && { maxSplits: between(1, 5) }),
    ...(objective === "errors" && random() < 0.3 && { splitPenalty: oneOf([0.5, 1]) }),
  };
  const options = Object.entries(encoding.options ?? {}).map(([key, all]) => [key, oneOf(all)]);
  return {
    rows,
    problem,
    incremental: random() < 0.5,
    encodingOptions: Object.fromEntries(options),
  };
}

const withoutConflicts = (rows: Case["rows"]): Case["rows"] => [
  ...new Map(rows.map((row) => [String(row.slice(0, -1)), row])).values(),
];

/** The case less one row, one column or one limit. */
export function* smallerCases(given: Case): Generator<Case> {
  const { rows, problem } = given;
  if (rows.length > 2)
    for (const at of rows.keys()) yield { ...given, rows: rows.toSpliced(at, 1) };
  const width = rows[0].length - 1;
  for (const at of width > 1 ? range(width) : []) {
    const narrower = rows.map((row) => row.toSpliced(at, 1));
    yield {
      ...given,
      rows: problem.objective === "errors" ? narrower : withoutConflicts(narrower),
    };
  }
  for (const key of ["maxDepth", "maxSplits", "splitPenalty"] as const) {
    const { [key]: dropped, ...rest } = problem;
    if (dropped !== undefined) yield { ...given, problem: rest };
  }
}

const columnNames = ({ rows }: Case): string[] => rows[0].slice(1).map((_, at) => `x${at + 1}`);
const labelOf = (row: readonly number[]): string => `c${row[row.length - 1]}`;

export const csvOf = (given: Case): string =>
  [[...columnNames(given), "y"], ...given.rows.map((row) => [...row.slice(0, -1), labelOf(row)])]
    .map((cells) => `${cells}\n`)
    .join("");

export function datasetOf(given: Case): Dataset {
  const { rows } = given;
  const classes = [...new Set(rows.map(labelOf))].sort();
  const cellsAt = (at: number): number[] => rows.map((row) => row[at]);
  return {
    source: "the conformance check",
    columns: columnNames(given).map((name, at) => numericColumn(name, cellsAt(at))),
    target: "y",
    classes,
    labels: Int32Array.from(rows, (row) => classes.indexOf(labelOf(row))),
    weights: new Float64Array(rows.length).fill(1),
    lines: Int32Array.from(rows, (_, at) => at + 2),
    notes: [],
  };
}
