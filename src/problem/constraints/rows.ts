// The constraints that look only at the rows of a leaf or split.
import type { Tallies, Tally } from "../terms/tally.js";
import type { Limits } from "../terms/terms.js";

/** Each check is optional. Dropping a constraint gives a relaxation, whose bounds stay valid. */
export interface RowConstraint {
  /** Whether a node may hold these rows. If not, no way to split them may help either. */
  allowsRows?(tally: Tally): boolean;
  allowsLabel?(tally: Tally, label: number): boolean;
  allowsSplit?(yes: Tally, no: Tally): boolean;
}

export const limitsBalance = ({ maxImbalance, minBalance }: Limits): boolean =>
  maxImbalance < Infinity || minBalance.numerator > 0;

/** Whether a tally must count rows, beside their mass. */
export const countsRows = (limits: Limits): boolean =>
  limits.minLeaf > 0 || !!limits.classSupport || limits.minEntropy > 0 || limitsBalance(limits);

/** Those that `limits` ask for, but for the least size of a leaf, which the kernel knows. */
export function rowConstraints(limits: Limits, tallies: Tallies): RowConstraint[] {
  const { classSupport, minEntropy, leafErrors, errors } = limits;
  return [
    classSupport && supportOfSomeClass(classSupport, tallies),
    minEntropy > 0 && diversity(minEntropy, tallies),
    // A limit on all errors is a limit on the cost, which needs no check in each leaf.
    leafErrors < errors && errorsPerLeaf(leafErrors, tallies),
    limitsBalance(limits) && balance(limits, tallies),
  ].filter((constraint) => typeof constraint === "object");
}

const supportOfSomeClass = (least: readonly number[], { countsAt }: Tallies): RowConstraint => ({
  allowsRows: (tally) => least.some((rows, label) => tally[countsAt + label] >= rows),
});

/** The parts of a set are on average no more diverse than the whole, so one of them fails too. */
const diversity = (bits: number, { countsAt }: Tallies): RowConstraint => ({
  allowsRows: (tally) => hasEntropy(tally, bits, countsAt),
});

const errorsPerLeaf = (most: number, tallies: Tallies): RowConstraint => ({
  allowsLabel: (tally, label) => tallies.massOf(tally) - tally[label] <= most,
});

const balance = ({ maxImbalance, minBalance }: Limits, tallies: Tallies): RowConstraint => ({
  allowsSplit(yes, no) {
    const a = tallies.sizeOf(yes);
    const b = tallies.sizeOf(no);
    return (
      Math.abs(a - b) <= maxImbalance &&
      Math.min(a, b) * minBalance.denominator >= (a + b) * minBalance.numerator
    );
  },
});

/** Whether classes with the row counts `counts[from…]` have an entropy of at least `bits`. */
export function hasEntropy(counts: ArrayLike<number>, bits: number, from = 0): boolean {
  let size = 0;
  let weighted = 0;
  for (let at = from; at < counts.length; at++) {
    size += counts[at];
    if (counts[at] > 0) weighted += counts[at] * Math.log2(counts[at]);
  }
  return size === 0 || Math.log2(size) - weighted / size >= bits - 1e-12;
}
