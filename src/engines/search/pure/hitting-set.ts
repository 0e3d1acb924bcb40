import type { Instance } from "../../../problem/instance.js";
import { allRows } from "../../../problem/rank-tree.js";
import { type Random, shuffled } from "../../../support/random.js";
import { type LemmaLog, PAIRS } from "./lemma-log.js";

/** Two rows of different classes. */
type Pair = readonly [one: number, other: number];

/** Finding all nearest rivals compares this many ranks at most. */
const MAX_COMPARISONS = 1e7;

/**
 * The hitting-set bound on splits of Bessiere et al. (2009): a pure tree has a test between any
 * two rows of different classes, so pairs that share no test take one split each.
 */
export function hittingSetBound(
  instance: Instance,
  random: Random,
  checkpoint: () => void,
  log?: LemmaLog,
): number {
  const { features } = instance;
  const pairs =
    features.length === 1 ? adjacentRivals(instance) : nearestRivals(instance, random, checkpoint);
  const taken = features.map(({ rankCount }) => new Uint8Array(rankCount));
  const rows: number[] = [];
  for (const [one, other] of pairs) {
    const differing = features.flatMap(({ ranks }, at) => {
      const [a, b] = [ranks[one], ranks[other]];
      return a === b ? [] : [taken[at].subarray(Math.min(a, b), Math.max(a, b))];
    });
    if (differing.some((tests) => tests.includes(1))) continue;
    for (const tests of differing) tests.fill(1);
    if (rows.push(one, other) % 2048 === 0) checkpoint();
  }
  if (rows.length > 0) log?.conclude(log.add(PAIRS, rows.length, (at) => rows[at]));
  return rows.length / 2;
}

/** Along a lone feature these pairs make the bound exact. */
function* adjacentRivals({ features: [{ ranks, rankCount }], labels }: Instance): Iterable<Pair> {
  const rowByRank = new Int32Array(rankCount).fill(-1);
  for (let row = 0; row < ranks.length; row++) rowByRank[ranks[row]] = row;
  const rows = rowByRank.filter((row) => row >= 0);
  for (let at = 1; at < rows.length; at++) {
    if (labels[rows[at - 1]] !== labels[rows[at]]) yield [rows[at - 1], rows[at]];
  }
}

/** Within a sample, each row with the rival that fewest tests tell from it. Nearest first. */
function nearestRivals(instance: Instance, random: Random, checkpoint: () => void): Pair[] {
  const { features, labels } = instance;
  const count = Math.ceil(Math.sqrt(MAX_COMPARISONS / (features.length + 1)));
  const rows = shuffled(allRows(instance), random).slice(0, count);
  const points = rows.map((row) => Int32Array.from(features, ({ ranks }) => ranks[row]));
  const found = rows.map((row, at) => {
    let nearest = { row, rival: -1, distance: Infinity };
    for (let other = 0; other < rows.length; other++) {
      if (labels[rows[other]] === labels[row]) continue;
      const distance = testsBetween(points[at], points[other]);
      if (distance < nearest.distance) nearest = { row, rival: rows[other], distance };
    }
    if (at % 64 === 0) checkpoint();
    return nearest;
  });
  return found
    .filter(({ rival }) => rival >= 0)
    .sort((a, b) => a.distance - b.distance)
    .map(({ row, rival }) => [row, rival]);
}

function testsBetween(a: Int32Array, b: Int32Array): number {
  let tests = 0;
  for (let at = 0; at < a.length; at++) tests += Math.abs(a[at] - b[at]);
  return tests;
}
