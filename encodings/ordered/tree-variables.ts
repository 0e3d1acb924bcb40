import { rankOf } from "../../src/data/dataset.js";
import { atMostOne } from "../../src/sat/cnf/cardinality.js";
import type { Formula } from "../../src/sat/cnf/formula.js";
import type { Grid } from "../../src/sat/cnf/grid.js";
import { FALSE, type Lit, not, TRUE } from "../../src/sat/cnf/literal.js";
import type { Question } from "../encoding.js";
import { lastLeafOf, type Skeleton, type Slot, skeletonFor } from "./skeleton.js";

/** The ranks of one feature that have variables so far, ascending, and their first variables. */
interface Chain {
  readonly ranks: number[];
  readonly firsts: number[];
}

/**
 * The variables that spell a tree, and the routing of points through it:
 * - `splits(slot)`: the slot holds a split. Absent when every inner slot must.
 * - `tests(slot, feature)`: it tests that feature. If several are true, any of them will do.
 * - `above:FEATURE(rank, slot)`: the slot tests the feature, at a threshold below that rank.
 * - `reversed(slot)`: yes goes to the second child.
 * - `labels(leaf, class)`, for slots without children. A slot that does not split sends every point
 *   to its second child, so it has the label of its last leaf.
 */
export class TreeVariables {
  readonly skeleton: Skeleton;
  readonly inner: readonly Slot[];
  private readonly splitGrid?: Grid;
  private readonly testGrid: Grid;
  private readonly labelGrid: Grid;
  private readonly reversedLits: Lit[];
  private readonly chains: Chain[];

  constructor(
    private readonly formula: Formula,
    private readonly question: Question,
    earlyLeaves: boolean,
  ) {
    const { features, classCount } = question.instance;
    this.skeleton = skeletonFor(question.depth, question.splits);
    const { slots, innerCount } = this.skeleton;
    this.inner = slots.slice(0, innerCount);
    this.splitGrid = earlyLeaves ? formula.grid("splits", innerCount) : undefined;
    this.testGrid = formula.grid("tests", innerCount, features.length);
    // Of two classes, one variable tells both.
    this.labelGrid = formula.grid("labels", innerCount + 1, classCount === 2 ? 1 : classCount);
    this.reversedLits = this.inner.map((slot) =>
      slot.reversible ? formula.gridFor("reversed", slot.id).at() : FALSE,
    );
    this.chains = features.map(() => ({ ranks: [], firsts: [] }));

    for (const slot of slots) {
      if (!slot.children) {
        atMostOne(formula, this.labelGrid.row(slot.id - innerCount));
        continue;
      }
      const splits = this.splits(slot);
      const tests = this.testGrid.row(slot.id);
      formula.add([not(splits), ...tests]);
      const childSplits = slot.children.map((child) => this.splits(child));
      for (const lit of [...tests, ...childSplits, this.reversed(slot)])
        formula.add([splits, not(lit)]);
    }
  }

  splits(slot: Slot): Lit {
    return slot.children ? (this.splitGrid?.at(slot.id) ?? TRUE) : FALSE;
  }

  tests(slot: Slot, feature: number): Lit {
    return this.testGrid.at(slot.id, feature);
  }

  reversed(slot: Slot): Lit {
    return this.reversedLits[slot.id];
  }

  /** The slot's label, should it hold a leaf. */
  labels(slot: Slot, label: number): Lit {
    const leaf = lastLeafOf(slot).id - this.skeleton.innerCount;
    if (this.question.instance.classCount !== 2) return this.labelGrid.at(leaf, label);
    const second = this.labelGrid.at(leaf, 0);
    return label === 1 ? second : not(second);
  }

  /**
   * Per inner slot, a literal that is true exactly if a point with these ranks would go to its
   * first child. That does not depend on reaching the slot, so what is learned holds on any path.
   */
  turns(rankIn: (feature: number) => number): Lit[] {
    const { formula, testGrid } = this;
    const { features } = this.question.instance;
    const answers = this.inner.map(() => formula.fresh());
    for (let feature = 0; feature < features.length; feature++) {
      const rank = rankIn(feature);
      const extreme = rank === 0 || rank === features[feature].rankCount - 1;
      const firstAbove = extreme ? 0 : this.aboveVariables(feature, rank);
      for (let id = 0; id < answers.length; id++) {
        const yes = answers[id];
        const untested = -(testGrid.first + id * features.length + feature) as Lit;
        if (extreme) formula.add([untested, rank === 0 ? yes : not(yes)]);
        else {
          const above = (firstAbove + id) as Lit;
          formula.add([untested, above, yes]);
          formula.add([not(above), not(yes)]);
        }
      }
    }
    return this.inner.map((slot) => this.turnAt(slot, answers[slot.id]));
  }

  /** Per slot id, a literal that is true exactly if a point with these ranks reaches the slot. */
  route(rankIn: (feature: number) => number): Lit[] {
    const { formula, skeleton } = this;
    const turns = this.turns(rankIn);
    const reaches = skeleton.slots.map((slot) => (slot === skeleton.root ? TRUE : formula.fresh()));
    for (const slot of this.inner) {
      slot.children?.forEach((child, side) => {
        const turn = side === 0 ? turns[slot.id] : not(turns[slot.id]);
        const conditions = [reaches[slot.id], this.splits(slot), turn];
        formula.add([...conditions.map(not), reaches[child.id]]);
        for (const condition of conditions) formula.add([not(reaches[child.id]), condition]);
      });
    }
    return reaches;
  }

  private turnAt(slot: Slot, yes: Lit): Lit {
    const { formula } = this;
    formula.add([this.splits(slot), not(yes)]);
    if (!slot.reversible) return yes;
    const [turn, reversed] = [formula.fresh(), this.reversed(slot)];
    formula.add([not(turn), reversed, yes]);
    formula.add([not(turn), not(reversed), not(yes)]);
    formula.add([turn, reversed, not(yes)]);
    formula.add([turn, not(reversed), yes]);
    return turn;
  }

  /** Only ranks that some point holds get variables, so few rows make a small formula. */
  private aboveVariables(feature: number, rank: number): number {
    const { ranks, firsts } = this.chains[feature];
    const at = rankOf(ranks, rank);
    if (ranks[at] === rank) return firsts[at];
    const { innerCount } = this.skeleton;
    const { first } = this.formula.gridFor(`above:${feature}`, rank, innerCount);
    for (let id = 0; id < innerCount; id++) {
      const above = (first + id) as Lit;
      this.formula.add([not(above), this.testGrid.at(id, feature)]);
      if (at > 0) this.formula.add([-(firsts[at - 1] + id) as Lit, above]);
      if (at < ranks.length) this.formula.add([not(above), (firsts[at] + id) as Lit]);
    }
    ranks.splice(at, 0, rank);
    firsts.splice(at, 0, first);
    return first;
  }
}
