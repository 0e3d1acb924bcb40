import { rankOf, type Value } from "../../../data/dataset.js";
import { dateText } from "../../../data/date-text.js";
import { ARRAY, COUNT, checkArgument, shaped } from "../../../support/arguments.js";
import { checkOptions } from "../../../support/option-table.js";
import { type Random, seededRandom } from "../../../support/random.js";
import { openModel } from "../open.js";
import { LIMIT_OPTIONS } from "../options.js";
import { binSizes, drawFromBin } from "./axis.js";
import type { DensityModel } from "./model.js";
import { logVolumeOf, regionsOf } from "./regions.js";

export const DENSITY_MODEL = shaped("a density tree or list", { axes: ARRAY });

/** Draws a leaf by its probability, then a point uniformly within it. Dates come as ISO text. */
export function sampleRows(
  model: DensityModel,
  count: number,
  options: { readonly seed?: number } = {},
): Generator<Record<string, Value>> {
  checkArgument("sampleRows", "model", model, DENSITY_MODEL);
  openModel(model, "sampleRows: model");
  checkArgument("sampleRows", "count", count, COUNT);
  checkOptions({ seed: LIMIT_OPTIONS.seed }, options);
  return drawRows(model, count, seededRandom(options.seed ?? 0));
}

function* drawRows(
  model: DensityModel,
  count: number,
  random: Random,
): Generator<Record<string, Value>> {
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
