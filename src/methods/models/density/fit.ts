import { cite, citeSome } from "../../../data/cells.js";
import type { Dataset } from "../../../data/dataset.js";
import type { DataOptions } from "../../../data/options.js";
import { type DataSource, readDatasetFor } from "../../../data/read.js";
import { InputError } from "../../../support/errors.js";
import { type ModelOutcome, ModelRun, refuseOptions } from "../run.js";
import { type Axis, axisOf } from "./axis.js";
import { DENSITY_OPTIONS, type DensityOptions, type Settings, settingsOf } from "./options.js";
import { divisionTerm, leafTerm, listTerm, logPoisson } from "./posterior.js";
import { logVolumeOf, wholeBlock } from "./regions.js";
import { type DensityFigures, restate } from "./restate.js";
import { bestLikelihood, type DensityTask, densityTask, type Structure } from "./task.js";

const LIST_KEYS = ["eta", "maxConditions", "steps"];
const FOREIGN_KEYS = {
  leaves: LIST_KEYS,
  branches: [...LIST_KEYS, "maxLeaves"],
  list: ["maxDepth", "maxLeaves", "subsetLimit"],
};

/** Reads rows in which no column is a label, for `fitDensity`. */
export const readUnlabelled = (source: DataSource, options: DataOptions = {}): Promise<Dataset> =>
  readDatasetFor({ label: "none" }, source, options);

/** Finds the density tree with the highest posterior, or a good density list. */
export async function fitDensity(
  dataset: Dataset,
  options: DensityOptions = {},
): Promise<ModelOutcome<DensityFigures>> {
  const run = ModelRun.checked<Structure>("fitDensity", dataset, DENSITY_OPTIONS, options);
  const settings = settingsOf(options);
  refuseOptions(options, FOREIGN_KEYS[settings.model], `--model ${settings.model}`);
  if (dataset.classes.join() !== "") {
    throw new InputError(
      `fitDensity would leave out the label ${cite(dataset.target)}; use readUnlabelled`,
    );
  }

  // Alone among the models, a density keeps rows of weight 0: they declare its domain.
  const axes = dataset.columns.map((column) => axisOf(column, settings.bins));
  const task = densityTask(dataset, axes, settings);
  const isList = settings.model === "list";
  const cost = -uniformScore(task);
  run.board.offer({ value: isList ? { patterns: [] } : { root: {} }, score: [cost, 0] });
  run.raiseRounded(-bestLikelihood(task) - bestPrior(settings));
  const input = { task, memoryBytes: run.memoryBytes };
  await run.perform({ module: "src/methods/models/density/job.js", input }, 1);

  const notes = classNotes(dataset, axes, settings);
  const restated = (structure: Structure) => {
    const figures = restate(dataset, axes, settings, structure);
    return { ...figures, cost: -figures.logPosterior, notes };
  };
  return run.outcome(
    { objective: `density-${settings.model}`, scale: 1, restate: restated },
    isList,
  );
}

function uniformScore({ settings, sizes, total }: DensityTask): number {
  const logVolume = logVolumeOf(sizes, [wholeBlock(sizes)]);
  if (settings.model === "branches") return -settings.lambda - total * logVolume;
  const rest =
    settings.model === "list"
      ? listTerm(sizes, total, settings)([])
      : divisionTerm(1, total, settings);
  return leafTerm(total, logVolume, settings.alpha) + rest;
}

/** The largest log prior of any structure. */
function bestPrior({ model, lambda }: Settings): number {
  if (model === "leaves") return logPoisson(Math.max(1, Math.floor(lambda)), lambda);
  return model === "branches" ? -lambda : 0;
}

/** States the class of models within which a result is optimal. */
function classNotes({ columns }: Dataset, axes: readonly Axis[], settings: Settings): string[] {
  const namesWhere = (applies: (axis: Axis) => boolean): string[] =>
    columns.filter((_, at) => applies(axes[at])).map(({ name }) => name);
  const binned = namesWhere(
    (axis) =>
      "edges" in axis &&
      axis.edges.slice(1).some((edge, at) => edge - axis.edges[at] > (axis.step ?? 0) * 1.5),
  );
  const wide = namesWhere(
    (axis) =>
      "categories" in axis && axis.categories.length + Number(axis.missing) > settings.subsetLimit,
  );
  const notes: string[] = [];
  if (binned.length > 0)
    notes.push(`Cut into ${settings.bins} ranges (--bins): ${citeSome(binned)}.`);
  if (wide.length > 0 && settings.model !== "list") {
    notes.push(`Split one category against the rest (--subset-limit): ${citeSome(wide)}.`);
  }
  return notes;
}
