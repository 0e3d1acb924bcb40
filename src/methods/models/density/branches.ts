// Model II. Its score adds up over nodes, and a node may have any number of branches.
import type { Cell, Cells, Split } from "./cells.js";
import type { Fit } from "./leaves.js";
import { divisionTerm, logRising } from "./posterior.js";
import type { Shape } from "./task.js";

/** Branches that share out a cell along one axis, and what they add to their parent's score. */
interface Fan {
  readonly branches: readonly { readonly bins: readonly number[]; readonly to: Shape }[];
  readonly score: number;
}

/** The best tree, trying `width` splits at the root and half as many at each level below. */
export function bestByBranches(cells: Cells, width: number): Fit {
  const { settings } = cells.task;
  const { lambda, alpha } = settings;
  const knownFits = new Map<string, Fit>();
  const knownFans = new Map<string, Fan[]>();

  const fitOf = (cell: Cell, depth: number, width: number): Fit => {
    const key = cells.key(cell, depth, width);
    const cached = knownFits.get(key);
    if (cached) return cached;
    const { count, logVolume, bestLikelihood } = cells.contents(cell);
    let best: Fit = { shape: {}, score: -lambda - count * logVolume };
    // A split brings at least two leaves, and at most the best likelihood.
    const canGain = depth > 0 && bestLikelihood - 2 * lambda > best.score;
    for (const split of canGain ? cells.splits(cell, width) : []) {
      const { first, rests } = sidesOf(cell, split, depth - 1, Math.ceil(width / 2));
      for (const rest of rests) {
        const division = divisionTerm(rest.branches.length + 1, count, settings);
        const score = first.score + rest.score + division - lambda;
        if (score <= best.score) continue;
        best = {
          shape: { axis: split.axis, branches: [...first.branches, ...rest.branches] },
          score,
        };
      }
    }
    cells.spend(1);
    knownFits.set(key, best);
    return best;
  };

  const branchOf = (cell: Cell, axis: number, depth: number, width: number): Fan => {
    const { shape, score } = fitOf(cell, depth, width);
    const branches = [{ bins: cell.parts[axis].bins, to: shape }];
    return { branches, score: score + logRising(alpha, cells.contents(cell).count) };
  };

  const sidesOf = (cell: Cell, { axis, first, rest }: Split, depth: number, width: number) => ({
    first: branchOf(cells.child(cell, axis, first), axis, depth, width),
    rests: fansOf(cells.child(cell, axis, rest), axis, depth, width),
  });

  /** The best fan of each number of branches, from one. `depth` is what each branch may use. */
  const fansOf = (cell: Cell, axis: number, depth: number, width: number): Fan[] => {
    const key = `${axis} ${cells.key(cell, depth, width)}`;
    const cached = knownFans.get(key);
    if (cached) return cached;
    const fans = [branchOf(cell, axis, depth, width)];
    for (const split of cells.splits(cell, width)) {
      if (split.axis !== axis) continue;
      const { first, rests } = sidesOf(cell, split, depth, Math.ceil(width / 2));
      for (const rest of rests) {
        const score = first.score + rest.score;
        if (score <= (fans[rest.branches.length]?.score ?? -Infinity)) continue;
        fans[rest.branches.length] = { branches: [...first.branches, ...rest.branches], score };
      }
    }
    cells.spend(fans.length * (1 + fans.length / 100));
    knownFans.set(key, fans);
    return fans;
  };

  return fitOf(cells.root, settings.maxDepth, width);
}
