// From an engine's structure to the user's model, counted and scored again on the original rows.
import type { Dataset } from "../../../data/dataset.js";
import { sum } from "../../../support/numbers.js";
import { headerOf } from "../header.js";
import { rowReader } from "../rows.js";
import { type Axis, binSizes } from "./axis.js";
import type { DensityModel, Mass, Partition } from "./model.js";
import type { Settings } from "./options.js";
import { divisionTerm, leafTerm, listTerm, logRising } from "./posterior.js";
import { binReader } from "./query.js";
import { massAt, regionsOf } from "./regions.js";
import type { Shape, Structure } from "./task.js";

export interface DensityFigures {
  readonly model: DensityModel;
  /** A list's default counts as one. */
  readonly leaves: number;
  /** Up to a constant. `cost` is its negative. */
  readonly logPosterior: number;
}

type Draft = { -readonly [Key in keyof Mass]: number };

export function restate(
  dataset: Dataset,
  axes: readonly Axis[],
  settings: Settings,
  structure: Structure,
): DensityFigures {
  const model = emptyModel(dataset, axes, structure);
  const [rowAt, binsOf] = [rowReader(dataset), binReader(model)];
  dataset.weights.forEach((weight, row) => {
    (massAt(model, binsOf(rowAt(row))) as Draft).count += weight;
  });

  const regions = regionsOf(model);
  const total = sum(dataset.weights);
  const prior = settings.smooth ? settings.alpha : 0;
  for (const { mass } of regions) {
    (mass as Draft).probability = (mass.count + prior) / (total + regions.length * prior);
  }
  let logPosterior = sum(
    regions.map(({ mass, logVolume }) => leafTerm(mass.count, logVolume, settings.alpha)),
  );
  if ("rules" in model) {
    const lengths = model.rules.map(({ conditions }) => conditions.length);
    logPosterior += listTerm(axes.map(binSizes), total, settings)(lengths);
  } else if (settings.model === "leaves")
    logPosterior += divisionTerm(regions.length, total, settings);
  else {
    const volumeTerms = sum(regions.map(({ mass, logVolume }) => mass.count * logVolume));
    logPosterior = nodeTerms(model.root, settings) - volumeTerms;
    if (settings.smooth) smoothAlongPaths(model.root, 1, settings.alpha);
  }
  return { model, leaves: regions.length, logPosterior };
}

function emptyModel(dataset: Dataset, axes: readonly Axis[], structure: Structure): DensityModel {
  const empty = (): Mass => ({ count: 0, probability: 0 });
  const copy = (shape: Shape): Partition<Mass> =>
    "branches" in shape
      ? {
          axis: shape.axis,
          branches: shape.branches.map(({ bins, to }) => ({ bins, to: copy(to) })),
        }
      : empty();
  if ("root" in structure) {
    return { ...headerOf("treesat-density-tree", dataset), axes, root: copy(structure.root) };
  }
  const rules = structure.patterns.map((conditions) => ({ conditions, ...empty() }));
  return { ...headerOf("treesat-density-list", dataset), axes, rules, otherwise: empty() };
}

const countIn = (node: Partition<Mass>): number =>
  "branches" in node ? sum(node.branches.map(({ to }) => countIn(to))) : node.count;

/** Model II's score but for the leaves' volumes. */
function nodeTerms(node: Partition<Mass>, settings: Settings): number {
  if (!("branches" in node)) return -settings.lambda;
  const below = node.branches.map(
    ({ to }) => logRising(settings.alpha, countIn(to)) + nodeTerms(to, settings),
  );
  return -settings.lambda + divisionTerm(below.length, countIn(node), settings) + sum(below);
}

/** In Model II every node has a Dirichlet prior of its own. */
function smoothAlongPaths(node: Partition<Mass>, probability: number, alpha: number): void {
  if (!("branches" in node)) {
    (node as Draft).probability = probability;
    return;
  }
  const whole = countIn(node) + node.branches.length * alpha;
  for (const { to } of node.branches) {
    smoothAlongPaths(to, (probability * (countIn(to) + alpha)) / whole, alpha);
  }
}
