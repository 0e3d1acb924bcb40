import { DATA_OPTIONS, type DataOptions } from "../../data/options.js";
import { basename } from "../../host/paths.js";
import { PROBLEM_OPTIONS, type Problem } from "../../problem/problem.js";
import { InputError } from "../../support/errors.js";
import { pickOptions, text } from "../../support/option-table.js";
import { within } from "../checks.js";
import { canonical, groupBy, lastOfEach } from "../collections.js";
import type { Experiment } from "../experiment.js";
import { expandGrid, labelOf, varyingPart } from "./grid.js";
import { type Found, findFiles } from "./patterns.js";

export interface PlannedDataset extends Found {
  readonly name: string;
  /** What a selection or a reference may call it: its name, its name before any suffix, its path. */
  readonly aliases: readonly string[];
  readonly dataOptions: DataOptions;
  readonly problem: Problem;
}

const FIELDS = { path: text("", ""), name: text("", ""), ...DATA_OPTIONS, ...PROBLEM_OPTIONS };

type Entry = { readonly path?: string; readonly name?: string } & DataOptions & Problem;

const withoutExtension = (path: string): string => path.replace(/(?<=[^/])\.\w+(\.gz)?$/, "");

/** An entry for one file replaces what a wildcard says about it, so that it can add options. */
export function planDatasets(
  entries: Experiment["datasets"],
  roots: readonly string[],
): PlannedDataset[] {
  const all = entries
    .map((entry) => (typeof entry === "string" ? { path: entry } : entry))
    .flatMap((entry, at) => within(`data set ${at + 1}`, () => expandGrid<Entry>(FIELDS, entry)))
    .flatMap((entry) => {
      if (entry.path === undefined) throw new InputError('every data set needs a "path"');
      return findFiles(entry.path, roots).map((found) => ({
        ...found,
        name: entry.name ?? withoutExtension(basename(found.path)),
        dataOptions: pickOptions(DATA_OPTIONS, entry),
        problem: pickOptions(PROBLEM_OPTIONS, entry),
        byWildcard: found.path !== entry.path,
      }));
    });
  const singled = new Set(all.filter(({ byWildcard }) => !byWildcard).map(({ file }) => file));
  const kept = all.filter(({ byWildcard, file }) => !(byWildcard && singled.has(file)));
  return namedApart(lastOfEach(kept, (set) => canonical([set.name, set.file, optionsOf(set)])));
}

type Unaliased = Omit<PlannedDataset, "aliases">;

const optionsOf = (set: Unaliased): object => ({ ...set.dataOptions, ...set.problem });

/** Namesakes are told apart by their paths, or else by their options. */
function namedApart(datasets: readonly Unaliased[]): PlannedDataset[] {
  const namesakes = groupBy(datasets, ({ name }) => name);
  return datasets.map((set) => {
    const rivals = namesakes.get(set.name) ?? [];
    const sameFile = rivals.filter(({ file }) => file === set.file);
    const stem = sameFile.length === rivals.length ? set.name : set.path;
    const varying = varyingPart(optionsOf(set), sameFile.map(optionsOf));
    // The objective is in the problem's name already.
    const suffix = labelOf({ ...varying, objective: undefined });
    const name = suffix ? `${stem} ${suffix}` : stem;
    return { ...set, name, aliases: [name, set.name, set.path] };
  });
}
