// Sets of rows in figures, laid out as in src/problem/terms/tally.ts. Plain errors need none.
import { create, nth, Span, span } from "../base/memory";
import { labels, rowCount, stakes, weights } from "./data";
import { Loss, leafLoss, loss } from "./terms";

declare const tallyClasses: i32;
export declare const countsAt: i32;
export declare const squareFactor: f64;

export const width = (loss === Loss.Squared ? 2 : tallyClasses) + (countsAt > 0 ? tallyClasses : 0);

/** What one row adds to a tally. */
@unmanaged
export class Share {
  mass: f64;
  sum: f64;
  count: f64;
  /** What it adds to the cost of every tree, beyond what the tallies of the leaves come to. */
  base: f64;
  weight: i64;
  stake: i64;
  label: i32;
  /** How many times it has been made a ghost. */
  hauntings: i32;
}

const shares = create<Share>(width > 0 ? rowCount : 0);
const originals = create<Share>(width > 0 ? rowCount : 0);
/** Above 0 while any row is a ghost. */
export let hauntings = 0;

/** Scratch space for the two sides of a split. */
export const yesTally = createTally();
export const noTally = createTally();

/** The host's recent answers: each is a tally and its loss. Zeros are right for an empty leaf. */
const answerMask = width > 0 ? (1 << max(0, clz(width) - 14)) - 1 : 0;
const answers = span<f64>((answerMask + 1) * (width + 1));

/** With a cell to spare, where the host expects the squares that the bases stand for. */
export function createTally(): Span<f64> {
  return span<f64>(width + 1);
}

export function copyTally(to: Span<f64>, from: Span<f64>): void {
  for (let cell = 0; cell < width; cell++) to[cell] = from[cell];
}

/** Gives `noTally` the rows of `total` that `yesTally` lacks. */
export function fillNoTally(total: Span<f64>): void {
  for (let cell = 0; cell < width; cell++) noTally[cell] = total[cell] - yesTally[cell];
}

export function shareOf(row: i32): Share {
  return nth(shares, row);
}

/** Comes after `setRow`. */
export function setShare(row: i32, mass: f64, count: f64, sum: f64, base: f64): void {
  const share = nth(originals, row);
  share.mass = mass;
  share.sum = sum;
  share.base = base;
  share.weight = weights[row];
  share.stake = stakes[row];
  shareOf(row).count = count;
  shareOf(row).label = min(labels[row], tallyClasses - 1);
  haunt(row, 0);
}

/** A `change` of 1 makes the row a ghost, which fills a leaf but costs nothing; -1 undoes that. */
export function haunt(row: i32, change: i32): void {
  const share = shareOf(row);
  hauntings += change;
  share.hauntings += change;
  const real = share.hauntings === 0;
  const original = nth(originals, row);
  share.mass = real ? original.mass : 0;
  share.sum = real ? original.sum : 0;
  share.base = real ? original.base : 0;
  weights[row] = real ? original.weight : 0;
  stakes[row] = real ? original.stake : 0;
}

/** A call that a pause has abandoned leaves its ghosts behind. */
export function layGhosts(): void {
  for (let row = 0; hauntings > 0; row++) haunt(row, -shareOf(row).hauntings);
}

export function addRow(tally: Span<f64>, row: i32): void {
  const share = shareOf(row);
  tally[share.label] += share.mass;
  if (countsAt > 0) tally[countsAt + share.label] += share.count;
  if (loss === Loss.Squared) tally[1] += share.sum;
}

export function massOf(tally: Span<f64>, from: i32 = 0): f64 {
  let mass: f64 = 0;
  for (let label = 0; label < tallyClasses; label++) mass += tally[from + label];
  return mass;
}

export function sizeOf(tally: Span<f64>): f64 {
  return massOf(tally, countsAt);
}

/** As `squaredLoss` in src/problem/objectives/squared.ts, less the squares. */
export function squaredLoss(mass: f64, sum: f64): f64 {
  return mass === 0 ? 0 : 1 - Math.floor(((sum * sum) / mass) * squareFactor);
}

/** How far off a gain in squared errors may be, if it comes from a difference of products. */
export function gainError(mass: f64): f64 {
  return Math.sqrt(mass) + 4;
}

/** The relaxed cost of a leaf, less the bases of its rows. */
export function lossOfTally(tally: Span<f64>): f64 {
  if (loss === Loss.Squared) return squaredLoss(tally[0], tally[1]);
  let hash: u64 = 0;
  for (let cell = 0; cell < width; cell++) {
    hash = (hash ^ reinterpret<u64>(tally[cell] + 4503599627370496.0)) * 0x9e3779b1;
  }
  const start = (i32(hash >> 20) & answerMask) * (width + 1);
  let same = 0;
  while (same < width && answers[start + same] === tally[same]) same++;
  if (same < width) {
    for (let cell = 0; cell < width; cell++) answers[start + cell] = tally[cell];
    answers[start + width] = leafLoss(tally.address);
  }
  return answers[start + width];
}
