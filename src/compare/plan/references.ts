import { parse } from "csv-parse/sync";
import { readFileSync } from "../../host/files.js";
import { objectiveOf, PROBLEM_OPTIONS, type Problem } from "../../problem/problem.js";
import { InputError } from "../../support/errors.js";
import { checkOptions, type OptionTable, text } from "../../support/option-table.js";
import { checkFields, isPlainObject, shape, within } from "../checks.js";
import { canonical, defined } from "../collections.js";
import type { Reference } from "../experiment.js";
import type { PlannedDataset } from "./datasets.js";
import { findFiles } from "./patterns.js";

const FIELDS: OptionTable<Reference> = {
  problem: shape("an object", isPlainObject),
  optima: shape(
    "a number for each data set",
    (value) => isPlainObject(value) && Object.values(Object(value)).every(Number.isFinite),
  ),
  file: text("", ""),
  columns: shape("an object", isPlainObject),
};

type Known = [key: string, optimum: number];

function keyOf(dataset: string, problem: Problem): string {
  checkOptions(PROBLEM_OPTIONS, problem);
  return canonical([dataset, { ...problem, objective: objectiveOf(problem) }]);
}

/** Looks up an optimum by the data set's name or path, for exactly the same problem. */
export function loadReferences(
  references: readonly Reference[],
  roots: readonly string[],
): (dataset: PlannedDataset, problem: Problem) => number | undefined {
  const known = new Map(
    references.flatMap((each, at) => within(`reference ${at + 1}`, () => optimaOf(each, roots))),
  );
  return ({ aliases }, problem) =>
    defined(aliases.map((alias) => known.get(keyOf(alias, problem)))).at(0);
}

function optimaOf(reference: Reference, roots: readonly string[]): Known[] {
  checkFields(FIELDS, reference);
  const { problem = {}, optima = {}, file } = reference;
  const listed = Object.entries(optima).map(([name, cost]): Known => [keyOf(name, problem), cost]);
  const files = file === undefined ? [] : findFiles(file, roots);
  return listed.concat(
    ...files.map((found) => within(found.path, () => optimaIn(found.file, reference))),
  );
}

function optimaIn(file: string, { problem, columns }: Reference): Known[] {
  const [header = [], ...rows] = rowsOf(file);
  const { dataset = "dataset", optimum = "optimum", ...varying } = columns ?? {};
  const cell = (row: string[], column: string): string => {
    if (!header.includes(column)) throw new InputError(`there is no column "${column}"`);
    return row[header.indexOf(column)];
  };
  return rows
    .filter((row) => cell(row, optimum) !== "")
    .map((row) => {
      const cost = Number(cell(row, optimum));
      if (!Number.isFinite(cost)) throw new InputError(`"${cell(row, optimum)}" is not a number`);
      const own = Object.entries(varying).map(([key, column]) => [
        key,
        PROBLEM_OPTIONS[key as keyof Problem]?.parse(cell(row, column)) ?? "",
      ]);
      return [keyOf(cell(row, dataset), { ...problem, ...Object.fromEntries(own) }), cost];
    });
}

function rowsOf(file: string): string[][] {
  try {
    return parse(readFileSync(file), { bom: true, trim: true, skip_empty_lines: true });
  } catch (error) {
    throw new InputError((error as Error).message);
  }
}
