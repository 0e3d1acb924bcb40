// What a task asks beyond plain errors. The tallies are those of src/problem/terms/tally.ts.
import { rowCount, stakes, weights } from "./data";
import { leafLoss } from "./host";
import { allocate, Span, span, unset } from "./memory";

export enum Loss {
  /** A sum over the rows, which the weights of the classes express. */
  Linear = 0,
  Squared = 1,
  /** Any other function of the tally, which the host works out. */
  Hosted = 2,
}

/** How much of the task counts. Each mode gives lower bounds for the next. */
export enum Mode {
  /** The loss alone. */
  Relaxed = 0,
  /** Also fees and the least size of a leaf. */
  Monotone = 1,
  /** Also the prior, and the constraints that the host checks. */
  Exact = 2,
}

/** What one row adds to a tally. */
@unmanaged
export class Share {
  mass: f64;
  sum: f64;
  /** What it adds to the cost of every tree, beyond what the tallies of the leaves come to. */
  base: f64;
  count: f64;
  weight: i64;
  stake: i64;
  label: i32;
  /** How many times `weighRow` has made it a ghost. */
  ghosted: i32;
}

export let loss = Loss.Linear;
export let tallyClasses = 0;
export let countsAt = 0;
export let width = 0;
export let minLeaf: f64 = 0;
export let hasFees = false;
export let hasPrior = false;
export let hasChecks = false;
/** By how much rounding may make more rows cost less, over a whole tree. */
export let slack: f64 = 0;
export let squareFactor: f64 = 0;

let shares: usize = 0;
let originals: usize = 0;
/** The host's recent answers: each is a tally and its loss. Zeros are right for an empty leaf. */
let answers = unset<Span<f64>>();
let answerMask = 0;

export function describeLoss(kind: Loss, classes: i32, factor: f64, rounding: f64): void {
  loss = kind;
  tallyClasses = classes;
  squareFactor = factor;
  slack = rounding;
}

export function describeLimits(
  counts: i32,
  least: f64,
  fees: bool,
  prior: bool,
  checks: bool,
): void {
  countsAt = counts;
  width = (loss === Loss.Squared ? 2 : tallyClasses) + (counts > 0 ? tallyClasses : 0);
  minLeaf = least;
  hasFees = fees;
  hasPrior = prior;
  hasChecks = checks;
  shares = allocate(u64(rowCount) * offsetof<Share>());
  originals = allocate(u64(rowCount) * offsetof<Share>());
  answerMask = (1 << max(0, clz(width) - 14)) - 1;
  answers = span<f64>((answerMask + 1) * (width + 1));
}

/** With a cell to spare, where the host expects the squares that the bases stand for. */
export function createTally(): Span<f64> {
  return span<f64>(width + 1);
}

export function copyTally(to: Span<f64>, from: Span<f64>): void {
  for (let cell = 0; cell < width; cell++) to[cell] = from[cell];
}

export function shareOf(row: i32): Share {
  return changetype<Share>(shares + usize(row) * offsetof<Share>());
}

function originalOf(row: i32): Share {
  return changetype<Share>(originals + usize(row) * offsetof<Share>());
}

export function setShare(row: i32, label: i32, mass: f64, count: f64, sum: f64, base: f64): void {
  const original = originalOf(row);
  original.label = shareOf(row).label = label;
  original.count = shareOf(row).count = count;
  original.mass = mass;
  original.sum = sum;
  original.base = base;
  original.weight = weights[row];
  original.stake = stakes[row];
  weighRow(row, 0);
}

/** A `change` of 1 makes the row a ghost, which fills a leaf but costs nothing; -1 undoes that. */
export function weighRow(row: i32, change: i32): void {
  const share = shareOf(row);
  const original = originalOf(row);
  share.ghosted += change;
  const real = share.ghosted === 0;
  share.mass = real ? original.mass : 0;
  share.sum = real ? original.sum : 0;
  share.base = real ? original.base : 0;
  weights[row] = real ? original.weight : 0;
  stakes[row] = real ? original.stake : 0;
}

export function addRow(tally: Span<f64>, row: i32): void {
  const share = shareOf(row);
  tally[share.label] += share.mass;
  if (countsAt > 0) tally[countsAt + share.label] += share.count;
  if (loss === Loss.Squared) tally[1] += share.sum;
}

export function massOf(tally: Span<f64>): f64 {
  let mass: f64 = 0;
  for (let label = 0; label < tallyClasses; label++) mass += tally[label];
  return mass;
}

export function sizeOf(tally: Span<f64>): f64 {
  let size: f64 = 0;
  for (let label = 0; label < tallyClasses; label++) size += tally[countsAt + label];
  return size;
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
