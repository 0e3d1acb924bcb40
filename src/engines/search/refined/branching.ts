import type { Path } from "../../../problem/constraints/paths.js";
import type { RankTree } from "../../../problem/rank-tree.js";
import type { Verdict } from "./cache.js";
import { LEAF } from "./depth-two.js";
import type { RowSet } from "./row-set.js";
import type { Solver } from "./solver.js";

/** With more ranks than this, the bounds of a relaxed problem repay their cost. */
export const FEW_RANKS = 6;

/** Lower bounds on the two subtrees of a split. */
interface Sides {
  yes: number;
  no: number;
}

type Subtrees = readonly [yes: RankTree, no: RankTree];

/** The search for the best root of one subproblem. */
export class Branching {
  private readonly yes: RowSet;
  private readonly no: RowSet;
  private tree: RankTree | undefined;
  /** The cost to beat: that of `tree`, or the caller's limit. */
  private limit = Infinity;
  /** A lower bound on everything tried. */
  private bound = Infinity;
  /** The feature being swept, what testing it costs, and the path below it. */
  private feature = 0;
  private toll = 0;
  private below: Path;

  constructor(
    private readonly solver: Solver,
    private readonly set: RowSet,
    private readonly depth: number,
    private readonly splits: number,
  ) {
    [this.yes, this.no] = set.sides;
    this.below = solver.rules.paths.root;
  }

  /** `leaf` is the cost of not splitting, and `floor` one that no tree beats. */
  best(path: Path, leaf: number, limit: number, floor: number): Verdict {
    const { solver, set } = this;
    const { rules, radix } = solver;
    const { features } = rules.instance;
    this.tree = leaf < limit ? LEAF : undefined;
    this.limit = Math.min(leaf, limit);
    this.bound = leaf;
    const prior = rules.priorCost(set.list(), path.depth, true);
    const mass = rules.massOf(set.tally);
    for (; this.feature < features.length && this.limit > floor; this.feature++) {
      const { column } = features[this.feature].spec;
      this.toll = (path.fees[column] * mass + prior) * radix + solver.toll;
      if (this.toll + set.floor * radix >= this.limit) this.note(set.floor * radix);
      else {
        this.below = rules.paths.after(path, column);
        this.sweep(features[this.feature].rankCount);
      }
    }
    return { cost: this.tree ? this.limit : Math.max(this.bound, floor), tree: this.tree };
  }

  /**
   * Tries each cut of the feature. Without constraints on rows, more rows never cost less, and each
   * row fewer saves at most its stake; so one cut's bounds carry over to the next.
   */
  private sweep(rankCount: number): void {
    const { solver, set, yes, no, depth } = this;
    const { rules, radix, effort } = solver;
    const endsHere = depth === 1 && !rules.hasPrior;
    const carries = rules.isLinear && this.splits === Infinity;
    const relaxed = rankCount > FEW_RANKS && depth <= 3 ? solver.relaxed : undefined;
    const step = 16 + (endsHere ? 0 : 16 + set.bits.length);
    const sides: Sides = { yes: 0, no: 0 };
    effort.spend(4 * set.size);
    for (set.startSweep(this.feature); set.nextCut(); effort.spend(step)) {
      sides.no -= set.movedStake * radix;
      if (!rules.isBalanced(yes.tally, no.tally)) continue;
      if (endsHere) {
        const cost = (rules.leafCost(yes.tally) + rules.leafCost(no.tally)) * radix;
        this.note(cost, this.toll + cost < this.limit ? [LEAF, LEAF] : undefined);
      } else if (carries) this.trySplit(sides, Infinity, Infinity);
      else if (!rules.isSupported(yes.tally) || !rules.isSupported(no.tally)) continue;
      else if (relaxed && !this.solveSides(relaxed, sides, Infinity, Infinity)) {
        this.note(sides.yes + sides.no);
      } else this.tryShares(sides);
    }
  }

  /** Tries the current cut with each way to share the splits left between its sides. */
  private tryShares(sides: Sides): void {
    const left = this.splits - 1;
    if (left === Infinity) {
      this.trySplit({ ...sides }, left, left);
      return;
    }
    const [yesMost, noMost] = [this.yes, this.no].map((side) =>
      Math.min(left, 2 ** (this.depth - 1) - 1, this.solver.usefulSplits(side)),
    );
    for (let share = Math.min(yesMost, left - noMost); share <= yesMost; share++) {
      this.trySplit({ ...sides }, share, left - share);
    }
  }

  private trySplit(sides: Sides, yesSplits: number, noSplits: number): void {
    const subtrees = this.solveSides(this.solver, sides, yesSplits, noSplits);
    this.note(sides.yes + sides.no, subtrees);
  }

  /** Raises `sides` until they reach the limit, or returns the subtrees that beat it. */
  private solveSides(
    solver: Solver,
    sides: Sides,
    yesSplits: number,
    noSplits: number,
  ): Subtrees | undefined {
    const { yes, no, below } = this;
    const depth = this.depth - 1;
    const room = this.limit - this.toll;
    if (sides.yes + sides.no >= room) return undefined;
    sides.yes = Math.max(sides.yes, solver.bound(yes, below, depth, yesSplits));
    sides.no = Math.max(sides.no, solver.bound(no, below, depth, noSplits));
    if (sides.yes + sides.no >= room) return undefined;
    const first = solver.solve(yes, below, depth, yesSplits, room - sides.no);
    sides.yes = first.cost;
    if (!first.tree || sides.yes + sides.no >= room) return undefined;
    const second = solver.solve(no, below, depth, noSplits, room - sides.yes);
    sides.no = second.cost;
    return second.tree && sides.yes + sides.no < room ? [first.tree, second.tree] : undefined;
  }

  /** Takes in a bound on the current cut's subtrees, or their cost if they beat the limit. */
  private note(cost: number, subtrees?: Subtrees): void {
    const { solver, set, feature } = this;
    this.bound = Math.min(this.bound, this.toll + cost);
    if (!subtrees) return;
    this.limit = this.toll + cost;
    this.tree = { feature, cut: set.cut, yes: subtrees[0], no: subtrees[1] };
    // Scoring a tree takes a pass over the rows, which is more than a whole sweep of stumps.
    if (set === solver.root && this.depth > 1) solver.onTree(this.tree);
  }
}
