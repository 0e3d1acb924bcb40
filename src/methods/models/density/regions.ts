import { range, sum } from "../../../support/numbers.js";
import { binSizes } from "./axis.js";
import type { DensityModel, Mass, Partition, Pattern } from "./model.js";
import { logSumExp } from "./posterior.js";

/** Per axis, the bins that it allows. */
export type Block = readonly (readonly number[])[];

/** Per axis, the size of each bin. */
export type Sizes = readonly (readonly number[])[];

export interface Region {
  readonly mass: Mass;
  /** Disjoint. */
  readonly blocks: readonly Block[];
  /** A logarithm, since a few hundred columns overflow a product. */
  readonly logVolume: number;
}

/** A list whose leftover space falls into more pieces is too tangled to measure. */
export const MOST_BLOCKS = 4096;

export const wholeBlock = (sizes: Sizes): Block => sizes.map(({ length }) => range(length));

export function logVolumeOf(sizes: Sizes, blocks: readonly Block[]): number {
  const logs = blocks.map((block) =>
    sum(
      block.map((bins, axis) => Math.log(bins.reduce((size, bin) => size + sizes[axis][bin], 0))),
    ),
  );
  return logSumExp(logs);
}

/** Divides disjoint blocks into the part that matches the pattern and the rest. */
export function carve(
  blocks: readonly Block[],
  pattern: Pattern,
): { inside: Block[]; rest: Block[] } {
  const [inside, rest]: Block[][] = [[], []];
  for (let block of blocks) {
    if (!pattern.every(({ axis, bin }) => block[axis].includes(bin))) {
      rest.push(block);
      continue;
    }
    for (const { axis, bin } of pattern) {
      const others = block[axis].filter((other) => other !== bin);
      if (others.length > 0) rest.push(block.with(axis, others));
      block = block.with(axis, [bin]);
    }
    inside.push(block);
  }
  return { inside, rest };
}

/** A tree's leaves from first to last, or a list's rules and then its default. */
export function regionsOf(model: DensityModel): Region[] {
  const sizes = model.axes.map(binSizes);
  const region = (mass: Mass, blocks: readonly Block[]): Region => ({
    mass,
    blocks,
    logVolume: logVolumeOf(sizes, blocks),
  });
  const below = (node: Partition<Mass>, block: Block): Region[] =>
    "branches" in node
      ? node.branches.flatMap(({ bins, to }) => below(to, block.with(node.axis, bins)))
      : [region(node, [block])];
  if ("root" in model) return below(model.root, wholeBlock(sizes));

  let open = [wholeBlock(sizes)];
  const regions = model.rules.map((rule) => {
    const { inside, rest } = carve(open, rule.conditions);
    open = rest;
    return region(rule, inside);
  });
  return [...regions, region(model.otherwise, open)];
}

export const densityIn = ({ mass, logVolume }: Region): number =>
  // Twelve digits hide the round trip through logarithms.
  Number(Math.exp(Math.log(mass.probability) - logVolume).toPrecision(12));

/** Where a point lies, given its bin on each axis. */
export function massAt(model: DensityModel, bins: readonly number[]): Mass | undefined {
  if (bins.includes(-1)) return undefined;
  if ("rules" in model) {
    const fits = ({ axis, bin }: Pattern[number]): boolean => bins[axis] === bin;
    return model.rules.find(({ conditions }) => conditions.every(fits)) ?? model.otherwise;
  }
  let node: Partition<Mass> | undefined = model.root;
  while (node && "branches" in node) {
    const bin: number = bins[node.axis];
    node = node.branches.find((branch) => branch.bins.includes(bin))?.to;
  }
  return node;
}
