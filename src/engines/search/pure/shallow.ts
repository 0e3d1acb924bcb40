import type { Instance } from "../../../problem/instance.js";
import { type Cut, partitionRows, type RankTree } from "../../../problem/rank-tree.js";
import type { Resources } from "./workbench.js";

const DRAWS = 64;
/** A split of more rows than this is judged on this many of them. */
const JUDGED_ROWS = 4000;

/** A randomised greedy tree that shares the impurity evenly between branches. Reorders `rows`. */
export function shallowTree(resources: Resources, rows: Int32Array): RankTree {
  const { instance, random, pause } = resources;
  const { features, labels } = instance;
  const anyRow = (): number => rows[Math.floor(random() * rows.length)];
  const stranger = rows.find((row) => labels[row] !== labels[rows[0]]);
  if (stranger === undefined) return { label: labels[rows[0]] };

  const judged =
    rows.length <= JUDGED_ROWS ? rows : Int32Array.from({ length: JUDGED_ROWS }, anyRow);
  const sizes = new Int32Array(2 * instance.classCount);
  let best = cutBetween(instance, rows[0], stranger, 0);
  let lowest = Infinity;
  for (let draw = 0; draw < DRAWS; draw++) {
    const [one, other] = [anyRow(), anyRow()];
    if (one === other) continue;
    const cut = cutBetween(instance, one, other, Math.floor(random() * features.length));
    const burden = burdenAfter(instance, judged, cut, sizes);
    if (burden < lowest) [best, lowest] = [cut, burden];
  }
  pause(DRAWS * (100 + 3 * judged.length + sizes.length));
  const [yes, no] = partitionRows(instance, rows, best);
  return { ...best, yes: shallowTree(resources, yes), no: shallowTree(resources, no) };
}

/** On the first feature, counting round from `start`, in which the two rows differ. */
function cutBetween({ features }: Instance, one: number, other: number, start: number): Cut {
  let feature = start;
  while (features[feature].ranks[one] === features[feature].ranks[other]) {
    feature = (feature + 1) % features.length;
  }
  const { ranks } = features[feature];
  return { feature, cut: (ranks[one] + ranks[other] - 1) >> 1 };
}

/** The sum of the squares of the branches' Gini impurities, which is low if both are. */
function burdenAfter(
  { features, labels }: Instance,
  rows: Int32Array,
  { feature, cut }: Cut,
  sizes: Int32Array,
): number {
  const { ranks } = features[feature];
  sizes.fill(0);
  for (let at = 0; at < rows.length; at++) {
    sizes[2 * labels[rows[at]] + Number(ranks[rows[at]] <= cut)]++;
  }
  let burden = 0;
  for (let branch = 0; branch < 2; branch++) {
    let total = 0;
    let squares = 0;
    for (let at = branch; at < sizes.length; at += 2) {
      total += sizes[at];
      squares += sizes[at] ** 2;
    }
    // The rows count a little too, or a sample that looks pure would give no lead.
    if (total > 0) burden += (total - squares / total + total / rows.length) ** 2;
  }
  return burden;
}
