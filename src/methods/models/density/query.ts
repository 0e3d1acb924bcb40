import type { Value } from "../../../data/dataset.js";
import { rankOf } from "../../../data/dataset.js";
import { dateText } from "../../../data/date-text.js";
import { sum } from "../../../support/numbers.js";
import { checkOptions, wholeNumber } from "../../../support/option-table.js";
import { type Random, seededRandom } from "../../../support/random.js";
import { LIMIT_OPTIONS } from "../options.js";
import type { Row } from "../rows.js";
import { binFinder, binSizes, drawFromBin } from "./axis.js";
import type { DensityModel, Mass } from "./model.js";
import { densityIn, logVolumeOf, massAt, regionsOf } from "./regions.js";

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

const SAMPLE_OPTION = wholeNumber("N", 0, "rows to draw");

/** Draws a leaf by its probability, then a point uniformly within it. Dates come as ISO text. */
export function* sampleRows(
  model: DensityModel,
  count: number,
  options: { readonly seed?: number } = {},
): Generator<Record<string, Value>> {
  checkOptions({ sample: SAMPLE_OPTION, seed: LIMIT_OPTIONS.seed }, { ...options, sample: count });
  const random = seededRandom(options.seed ?? 0);
  const sizes = model.axes.map(binSizes);
  const pieces = regionsOf(model).flatMap(({ mass, blocks, logVolume }) =>
    blocks.map((block) => ({
      chance: mass.probability * Math.exp(logVolumeOf(sizes, [block]) - logVolume),
      block,
      pickers: block.map((bins, axis) =>
        picker(
          bins.map((bin) => sizes[axis][bin]),
          random,
        ),
      ),
    })),
  );
  const pickPiece = picker(
    pieces.map(({ chance }) => chance),
    random,
  );
  for (let drawn = 0; drawn < count; drawn++) {
    const { block, pickers } = pieces[pickPiece()];
    const cells = model.columns.map(({ name, kind }, axis) => {
      const value = drawFromBin(model.axes[axis], block[axis][pickers[axis]()], random);
      return [name, kind === "date" && value !== null ? dateText(Number(value)) : value];
    });
    yield Object.fromEntries(cells);
  }
}

/** Draws positions in proportion to `weights`. */
function picker(weights: readonly number[], random: Random): () => number {
  let total = 0;
  const running = weights.map((weight) => {
    total += weight;
    return total;
  });
  return () => rankOf(running, (1 - random()) * total);
}
