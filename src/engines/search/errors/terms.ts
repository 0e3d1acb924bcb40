import type { Path } from "../../../problem/constraints/paths.js";
import { explained, squareFactor } from "../../../problem/objectives/squared.js";
import type { Rules } from "../../../problem/terms/rules.js";
import type { Tally } from "../../../problem/terms/tally.js";
import { createKernel, type Host, type Kernel, type Level, LOSS } from "./kernel.js";
import type { Payoffs } from "./payoffs.js";
import type { Prices } from "./prices.js";

/**
 * Puts a task's loss and constraints before a kernel, in its prices. In the search, a subproblem
 * with a `Path` is under all of them, and one without is relaxed: it has the loss alone.
 */
export class KernelTerms {
  readonly kernel: Kernel = createKernel(this.host());
  /** Undefined if there is nothing to relax. */
  readonly root: Path | undefined;
  /** The path for which the kernel's questions are answered. Set it before each call. */
  path: Path;
  readonly minLeaf: number;
  /** Whether anything counts that the kernel's `MONOTONE` mode leaves out. */
  readonly hasChecks: boolean;
  private readonly columns: readonly number[];
  private readonly tallies = new Map<number, Tally>();
  private cells = new Float64Array(0);

  constructor(
    readonly rules: Rules,
    private readonly prices: Prices,
  ) {
    this.minLeaf = rules.limits.minLeaf;
    this.hasChecks = rules.constraints.length > 0 || rules.loss.prior !== undefined;
    this.columns = rules.instance.features.map(({ spec }) => spec.column);
    this.path = rules.paths.root;
    this.root = this.unlessRelaxed(this.path);
  }

  /** Whether more rows never cost less under these terms, as in the relaxed problem. */
  get isMonotone(): boolean {
    return this.minLeaf <= 1 && !this.hasChecks;
  }

  /** Whether the kernel must price pairs of tests one by one, where SIMD gives only a bound. */
  get pricesPairs(): boolean {
    return this.hasChecks || !this.rules.paths.root.isFree || !!this.rules.loss.nonlinear;
  }

  /** Comes after the kernel has its rows, and before it has any level. */
  describe({ floors, twins }: Payoffs): void {
    const { kernel, rules, prices } = this;
    const { loss, terms, tallies, paths, constraints, task } = rules;
    const { targets, masses, counts } = terms;
    const kind = targets ? LOSS.squared : loss.nonlinear ? LOSS.hosted : LOSS.linear;
    const slack = prices.priced((loss.nonlinear?.noise ?? 0) * (task.maxSplits + 1));
    kernel.describeLoss(kind, tallies.classCount, targets ? squareFactor(targets) : 0, slack);
    const [hasFees, hasPrior] = [!paths.root.isFree, loss.prior !== undefined];
    kernel.describeLimits(
      tallies.countsAt,
      this.minLeaf,
      hasFees,
      hasPrior,
      constraints.length > 0,
    );
    rules.instance.labels.forEach((label, row) => {
      const total = targets?.sums[row] ?? 0;
      const base = targets ? explained(targets, total, masses[row]) : -prices.priced(floors[row]);
      kernel.setShare(row, label, masses[row], counts[row], total, base);
    });
    for (const at of twins.keys()) kernel.setShare(floors.length + at, 0, 0, 0, 0, 0);
  }

  after(path: Path, feature: number): Path | undefined {
    return this.unlessRelaxed(this.rules.paths.after(path, this.columns[feature]));
  }

  sizeOf(level: Level): number {
    return this.rules.tallies.sizeOf(this.tallyAt(this.kernel.tallyOf(level)));
  }

  /** The most splits that a tree on the level's rows can have. */
  mostSplits(level: Level): number {
    if (!this.rules.allowsRows(this.tallyAt(this.kernel.tallyOf(level)))) return 0;
    return this.minLeaf > 1 ? Math.floor(this.sizeOf(level) / this.minLeaf) - 1 : Infinity;
  }

  /** A lower bound on the trees that split the level's rows and beat its leaf. */
  splitBound(level: Level, path: Path): number {
    if (this.mostSplits(level) === 0) return Infinity;
    const { rules, prices, kernel } = this;
    const tally = this.tallyAt(kernel.tallyOf(level));
    const fees = prices.priced(path.leastFee) * rules.tallies.massOf(tally);
    // A leaf that breaks a constraint may need splits that change no label.
    const least = this.hasChecks ? 0 : (rules.loss.leastAfterSplit?.(tally, this.minLeaf) ?? 0);
    const loss = least > 0 ? Math.max(0, prices.priced(least) + kernel.baseOf(level)) : 0;
    return prices.splitCost + fees + loss;
  }

  private unlessRelaxed(path: Path): Path | undefined {
    return path.isFree && this.isMonotone ? undefined : path;
  }

  private host(): Host {
    const leaf = (cost: number): number =>
      this.prices.priced(this.prices.leastLeaf ? Math.max(0, cost - this.prices.leastLeaf) : cost);
    return {
      leafLoss: (tally) => leaf(this.rules.relaxedCost(this.tallyAt(tally))),
      checkedLeaf: (tally) => leaf(this.rules.leafCost(this.tallyAt(tally))),
      allowsSplit: (yes, no) => this.rules.allowsSplit(this.tallyAt(yes), this.tallyAt(no)),
      prior: (below, tests, splits) =>
        this.prices.priced(this.rules.loss.prior?.(this.path.depth + below, tests, !!splits) ?? 0),
      writeFees: (after, address) => {
        const { columns, path, prices } = this;
        const { fees } = after < 0 ? path : this.rules.paths.after(path, columns[after]);
        const [cells, start] = [this.memory(), address >>> 3];
        for (let at = 0; at < columns.length; at++) {
          cells[start + at] = prices.priced(fees[columns[at]]);
        }
      },
    };
  }

  private tallyAt(address: number): Tally {
    const cells = this.memory();
    let tally = this.tallies.get(address);
    if (!tally) {
      tally = cells.subarray(address >>> 3, (address >>> 3) + this.rules.tallies.width);
      this.tallies.set(address, tally);
    }
    return tally;
  }

  /** Views of the kernel's memory turn empty when it grows. */
  private memory(): Float64Array {
    if (this.cells.length === 0) {
      this.cells = new Float64Array(this.kernel.memory.buffer);
      this.tallies.clear();
    }
    return this.cells;
  }
}
