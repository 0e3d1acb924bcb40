import type { Dataset } from "../../data/dataset.js";
import { InputError } from "../../support/errors.js";
import { range } from "../../support/numbers.js";
import { seededRandom, shuffled } from "../../support/random.js";

/** Two disjoint, ascending lists of rows, for `selectRows`. Neither is empty. */
export interface RowSplit {
  readonly train: readonly number[];
  readonly test: readonly number[];
}

type Labelled = Pick<Dataset, "source" | "classes" | "labels">;

/** Holds out `share` of the rows, and of each class to within one row. */
export function holdOutSplit(dataset: Labelled, share: number, seed = 0): RowSplit {
  const rows = rowsByClass(dataset, seed);
  if (rows.length < 2) throw new InputError(`${dataset.source}: one row is too few to hold out`);
  const count = Math.min(Math.max(Math.round(share * rows.length), 1), rows.length - 1);
  const heldBefore = (at: number): number => Math.round((at * count) / rows.length);
  return splitAt(rows, (at) => heldBefore(at + 1) > heldBefore(at));
}

/** Every row is tested in exactly one fold. Folds differ by at most one row, in each class too. */
export function foldSplits(dataset: Labelled, folds: number, seed = 0): RowSplit[] {
  const rows = rowsByClass(dataset, seed);
  if (rows.length < folds) {
    throw new InputError(`${dataset.source}: ${rows.length} rows cannot fill --folds ${folds}`);
  }
  return range(folds).map((fold) => splitAt(rows, (at) => at % folds === fold));
}

/** One class after another, each shuffled, so that evenly spaced positions are stratified. */
function rowsByClass({ classes, labels }: Labelled, seed: number): number[] {
  const random = seededRandom(seed);
  const groups = classes.map((): number[] => []);
  for (const row of shuffled(labels.keys(), random)) groups[labels[row]].push(row);
  return shuffled(groups, random).flat();
}

function splitAt(rows: readonly number[], isHeld: (at: number) => boolean): RowSplit {
  const held = new Uint8Array(rows.length);
  for (const [at, row] of rows.entries()) held[row] = Number(isHeld(at));
  const all = range(rows.length);
  return { train: all.filter((row) => !held[row]), test: all.filter((row) => held[row]) };
}
