import { Buffer } from "../../host/bytes.js";
import type { Instance } from "../../problem/instance.js";
import type { Cut } from "../../problem/rank-tree.js";
import { seededRandom } from "../../support/random.js";
import type { Steps, Watch } from "./watch.js";

/** Ascending rows of an instance. */
export type Rows = readonly number[];

/** The same as a string of bits, which is compact and can key a map. */
export type PackedRows = string & { readonly brand: "PackedRows" };

export function pack(rows: Rows): PackedRows {
  const bytes = Buffer.allocUnsafe((rows[rows.length - 1] >> 3) + 1).fill(0);
  for (const row of rows) bytes[row >> 3] |= 1 << (row & 7);
  return bytes.toString("latin1") as PackedRows;
}

export function unpack(packed: PackedRows): Rows {
  const rows: number[] = [];
  for (let at = 0; at < packed.length; at++) {
    for (let bits = packed.charCodeAt(at); bits !== 0; bits &= bits - 1) {
      rows.push(8 * at + 31 - Math.clz32(bits & -bits));
    }
  }
  return rows;
}

export function sidesOf(instance: Instance, rows: Rows, { feature, cut }: Cut): [Rows, Rows] {
  const { ranks } = instance.features[feature];
  const yes: number[] = [];
  const no: number[] = [];
  for (const row of rows) (ranks[row] <= cut ? yes : no).push(row);
  return [yes, no];
}

/** The ways to part `rows`: each is a run of one feature's cuts with no row between them. */
export function partingCuts(instance: Instance, cuts: readonly Cut[][], rows: Rows): Cut[][] {
  const runs: Cut[][] = [];
  instance.features.forEach(({ ranks, rankCount }, feature) => {
    const held = new Array<boolean>(rankCount).fill(false);
    for (const row of rows) held[ranks[row]] = true;
    const highest = held.lastIndexOf(true);
    let run: Cut[] | undefined;
    let rank = 0;
    for (const cut of cuts[feature]) {
      if (cut.cut >= highest) break;
      let passesRow = false;
      for (; rank <= cut.cut; rank++) passesRow ||= held[rank];
      if (passesRow) {
        run = [];
        runs.push(run);
      }
      run?.push(cut);
    }
  });
  return runs;
}

/** Per feature, the cuts that part the rows, less those that repeat or mirror an earlier one. */
export function* distinctCuts(instance: Instance, watch: Watch): Steps<Cut[][]> {
  const random = seededRandom(0);
  // Equal row sets have equal sums of these, and others hardly ever.
  const salts = instance.weights.map(() => 1 + Math.floor(random() * 2 ** 28));
  const total = salts.reduce((sum, salt) => sum + salt, 0);
  const seen = new Map<number, Cut[]>();
  const cuts: Cut[][] = [];
  for (const [feature, { ranks, rankCount }] of instance.features.entries()) {
    const byRank = new Float64Array(rankCount);
    for (let row = 0; row < ranks.length; row++) byRank[ranks[row]] += salts[row];
    const kept: Cut[] = [];
    for (let cut = 0, yes = 0; cut < rankCount - 1; cut++) {
      yes += byRank[cut];
      if (byRank[cut] === 0 || yes === total) continue;
      const hash = Math.min(yes, total - yes);
      const alike = seen.get(hash) ?? [];
      if (watch.due(50 + alike.length * ranks.length)) yield;
      if (alike.some((other) => partAlike(instance, { feature, cut }, other))) continue;
      watch.hold(160);
      kept.push({ feature, cut });
      seen.set(hash, [...alike, kept[kept.length - 1]]);
    }
    cuts.push(kept);
    if (watch.due(ranks.length)) yield;
  }
  return cuts;
}

function partAlike({ features }: Instance, a: Cut, b: Cut): boolean {
  const [first, second] = [features[a.feature].ranks, features[b.feature].ranks];
  const agree = (row: number): boolean => first[row] <= a.cut === second[row] <= b.cut;
  return first.every((_, row) => agree(row) === agree(0));
}
