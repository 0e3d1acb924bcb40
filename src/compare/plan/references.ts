import { objectiveOf, PROBLEM_OPTIONS, type Problem } from "../../problem/problem.js";
import { InputError } from "../../support/errors.js";
import { checkOptions, type OptionTable, text } from "../../support/option-table.js";
import { checkFields, isPlainObject, shape, within } from "../checks.js";
import { canonical, defined } from "../collections.js";
import type { Reference } from "../experiment.js";
import { parseCsv, readText } from "../text-file.js";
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
export async function loadReferences(
  references: readonly Reference[],
  roots: readonly string[],
): Promise<(dataset: PlannedDataset, problem: Problem) => number | undefined> {
  const lists = references.map((each, at) => optimaOf(each, `reference ${at + 1}`, roots));
  const known = new Map((await Promise.all(lists)).flat());
  return ({ aliases }, problem) =>
    defined(aliases.map((alias) => known.get(keyOf(alias, problem)))).at(0);
}

async function optimaOf(
  reference: Reference,
  place: string,
  roots: readonly string[],
): Promise<Known[]> {
  within(place, () => checkFields(FIELDS, reference));
  const { problem = {}, optima = {}, file } = reference;
  let known = within(place, () =>
    Object.entries(optima).map(([name, cost]): Known => [keyOf(name, problem), cost]),
  );
  for (const found of file === undefined ? [] : within(place, () => findFiles(file, roots))) {
    const table = await readText(found.file);
    known = known.concat(within(`${place}: ${found.path}`, () => optimaIn(table, reference)));
  }
  return known;
}

function optimaIn(table: string, { problem, columns }: Reference): Known[] {
  const [header = [], ...rows] = parseCsv(table);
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
