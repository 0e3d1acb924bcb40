import type { Dataset } from "../../data/dataset.js";
import { InputError } from "../../support/errors.js";
import { sum } from "../../support/numbers.js";
import { seededRandom } from "../../support/random.js";
import { predict } from "../../tree/predict.js";
import type { Tree } from "../../tree/tree.js";

export interface ListedTree {
  readonly tree: Tree;
  /** Whether it is proven that no optimal tree is more unlike the earlier ones. */
  readonly proven: boolean;
  /** By weight, on the held-out rows. Null if there are none. */
  readonly accuracy: number | null;
  /** Whether that is within `delta` of the best. */
  readonly selected: boolean;
  /** True for one of the selected trees, drawn with the seed. */
  readonly picked: boolean;
}

/** So that a gap of exactly `delta` counts, whatever the rounding. */
const TOLERANCE = 1e-12;

export function selectAmong(
  found: readonly Pick<ListedTree, "tree" | "proven">[],
  heldOut: Dataset | undefined,
  delta: number,
  seed: number,
): ListedTree[] {
  const accuracies = found.map(({ tree }) => (heldOut ? accuracyOf(tree, heldOut) : null));
  const best = accuracies.reduce((most: number, each) => Math.max(most, each ?? 0), 0);
  const isSelected = (at: number): boolean => (accuracies[at] ?? 0) >= best - delta - TOLERANCE;
  const selected = [...found.keys()].filter(isSelected);
  const picked = selected[Math.floor(seededRandom(seed)() * selected.length)];
  return found.map(({ tree, proven }, at) => ({
    tree,
    proven,
    accuracy: accuracies[at],
    selected: isSelected(at),
    picked: at === picked,
  }));
}

function accuracyOf(tree: Tree, heldOut: Dataset): number {
  const { source, classes, labels, weights } = heldOut;
  const total = sum(weights);
  if (total === 0) throw new InputError(`${source}: the held-out rows weigh 0; raise --selection`);
  const predicted = predict(tree, heldOut);
  return sum(weights.filter((_, row) => predicted[row] === classes[labels[row]])) / total;
}
