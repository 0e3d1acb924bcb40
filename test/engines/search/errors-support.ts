import fc from "fast-check";
import { Run } from "../../../src/engines/search/errors/run.js";
import { range } from "../../../src/support/numbers.js";
import { seededRandom } from "../../../src/support/random.js";
import { Scoreboard } from "../../../src/support/scoreboard.js";
import { datasetOf, smallDatasets } from "../../support/datasets.js";

/** Rows whose label follows the first two columns, with noise. `widths` are the columns' values. */
export function noisyDataset({ seed = 1, rows, widths, classes = 2, noise = 0.3 }) {
  const random = seededRandom(seed);
  const draw = (count) => Math.floor(random() * count);
  const cells = range(rows).map(() => {
    const values = widths.map(draw);
    const planted = Math.floor((2 * values[0]) / widths[0] + (3 * values[1]) / widths[1]);
    return [...values, random() < noise ? draw(classes) : planted % classes];
  });
  return datasetOf(
    cells,
    cells.map(() => (random() < 0.1 ? 1 + draw(5) : 1)),
  );
}

/** Weights that need 16-bit, 32-bit and floating counters, and ones too large to break ties. */
export const reweighed = (datasets) =>
  fc.tuple(datasets, fc.constantFrom(1, 1, 1, 40_001, 2 ** 31, 2 ** 48)).map(([dataset, size]) => {
    const total = dataset.weights.reduce((a, b) => a + b);
    const factor = Math.ceil(size / total);
    const weights = dataset.weights.map((each, row) => each * factor + (size > 1 ? row % 2 : 0));
    return { ...dataset, weights };
  });

export const tinyDatasets = reweighed(
  fc.constantFrom(2, 2, 3, 5).chain((classes) => smallDatasets({ rows: 20, columns: 4, classes })),
);

export const methods = fc.constantFrom("pairs", "sweeps");

/** No bytes still leave the cache two entries. */
export const cacheSizes = fc.constantFrom(0, 2000, 1e7);

export function runOf(task, input = {}, tuning = {}, board = new Scoreboard()) {
  const shared = new SharedArrayBuffer(0);
  const defaults = { task, seed: 0, cacheBytes: 1e7, lane: 0, laneCount: 1, gap: 0, shared };
  return new Run({ ...defaults, ...input }, board, tuning);
}
