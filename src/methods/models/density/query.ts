import { sum } from "../../../support/numbers.js";
import type { Row } from "../rows.js";
import { binFinder } from "./axis.js";
import type { DensityModel, Mass } from "./model.js";
import { densityIn, massAt, regionsOf } from "./regions.js";

export interface RowDensity {
  /** 0 outside the training data's domain. */
  readonly density: number;
  /** The probability of a density this low or lower. Rare rows have small tails. */
  readonly tail: number;
}

export function binReader({ axes, columns }: DensityModel): (row: Row) => number[] {
  const finders = axes.map(binFinder);
  return (row) => finders.map((binOf, axis) => binOf(row(columns[axis].name)));
}

export function densityReader(model: DensityModel): (row: Row) => RowDensity {
  const regions = regionsOf(model);
  const logs = regions.map(({ mass, logVolume }) => Math.log(mass.probability) - logVolume);
  const answers = new Map<Mass | undefined, RowDensity>();
  regions.forEach((region, at) => {
    const rarer = regions.filter((_, other) => logs[other] <= logs[at] + 1e-9);
    const tail = Number(sum(rarer.map(({ mass }) => mass.probability)).toPrecision(12));
    answers.set(region.mass, { density: densityIn(region), tail });
  });
  const binsOf = binReader(model);
  return (row) => answers.get(massAt(model, binsOf(row))) ?? { density: 0, tail: 0 };
}
