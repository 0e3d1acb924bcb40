// Model I. Its prior is on the number of leaves, so each cell keeps its best tree of every size.
import type { Cell, Cells } from "./cells.js";
import { divisionTerm, leafTerm, logPoisson, logRising } from "./posterior.js";
import type { Shape } from "./task.js";

export interface Fit {
  readonly shape: Shape;
  readonly score: number;
}

interface SizedFit extends Fit {
  readonly leaves: number;
}

/** The best tree, trying `width` splits at the root and half as many at each level below. */
export function bestByLeaves(cells: Cells, width: number, knownScore: number): Fit {
  const { settings, total } = cells.task;
  const { alpha } = settings;
  const mostLeaves = mostLeavesFor(cells, knownScore);
  const rootTerm = (leaves: number): number => divisionTerm(leaves, total, settings);
  // Wherever it is added, a leaf costs at least this much at the root.
  let price = mostLeaves > 1 ? Infinity : 0;
  for (let leaves = 1; leaves < mostLeaves; leaves++) {
    price = Math.min(price, rootTerm(leaves) - rootTerm(leaves + 1));
  }

  /** The Dirichlet average is at most the best likelihood. The bound is concave in `leaves`. */
  const canGain = (cell: Cell, leafScore: number): boolean => {
    const { count, bestLikelihood } = cells.contents(cell);
    for (let leaves = 2, last = -Infinity; leaves <= mostLeaves; leaves++) {
      const bound = bestLikelihood + logRising(leaves * alpha, count) - price * (leaves - 1);
      if (bound > leafScore) return true;
      if (bound <= last) break;
      last = bound;
    }
    return false;
  };

  const known = new Map<string, SizedFit[]>();
  const fitsOf = (cell: Cell, depth: number, width: number): SizedFit[] => {
    const key = cells.key(cell, depth, width);
    const cached = known.get(key);
    if (cached) return cached;
    const { count, logVolume } = cells.contents(cell);
    const bySize: SizedFit[] = [];
    bySize[1] = { shape: {}, leaves: 1, score: leafTerm(count, logVolume, alpha) };
    const splits = depth > 0 && canGain(cell, bySize[1].score) ? cells.splits(cell, width) : [];
    for (const { axis, first, rest } of splits) {
      const [lefts, rights] = [first, rest].map((part) =>
        fitsOf(cells.child(cell, axis, part), depth - 1, Math.ceil(width / 2)),
      );
      for (const left of lefts) {
        for (const right of rights) {
          const [leaves, score] = [left.leaves + right.leaves, left.score + right.score];
          if (leaves > mostLeaves || score <= (bySize[leaves]?.score ?? -Infinity)) continue;
          const branches = [
            { bins: first.bins, to: left.shape },
            { bins: rest.bins, to: right.shape },
          ];
          bySize[leaves] = { shape: { axis, branches }, leaves, score };
        }
      }
    }
    const fits = worthTheirLeaves(bySize, price);
    cells.spend(fits.length);
    known.set(key, fits);
    return fits;
  };

  return fitsOf(cells.root, settings.maxDepth, width)
    .map(({ shape, leaves, score }) => ({ shape, score: score + rootTerm(leaves) }))
    .reduce((best, fit) => (fit.score > best.score ? fit : best));
}

function worthTheirLeaves(bySize: readonly SizedFit[], price: number): SizedFit[] {
  let best = -Infinity;
  return bySize.filter(({ leaves, score }) => {
    const net = score - price * leaves;
    if (net <= best) return false;
    best = net;
    return true;
  });
}

/** With more leaves, even the best likelihood cannot make up for the prior. */
function mostLeavesFor(cells: Cells, knownScore: number): number {
  const { lambda, maxLeaves } = cells.task.settings;
  const { bestLikelihood } = cells.contents(cells.root);
  const most = Math.min(
    maxLeaves,
    cells.task.sizes.reduce((points, { length }) => points * length, 1),
  );
  let leaves = Math.min(most, Math.ceil(lambda));
  while (leaves < most && logPoisson(leaves + 1, lambda) + bestLikelihood >= knownScore) leaves++;
  return leaves;
}
