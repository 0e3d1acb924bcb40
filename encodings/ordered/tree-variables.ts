import { rankOf } from "../../src/data/dataset.js";
import type { RankSplit } from "../../src/problem/rank-tree.js";
import { atMostOne } from "../../src/sat/cnf/cardinality.js";
import type { Formula } from "../../src/sat/cnf/formula.js";
import type { Grid } from "../../src/sat/cnf/grid.js";
import { FALSE, type Lit, not, TRUE } from "../../src/sat/cnf/literal.js";
import { range } from "../../src/support/numbers.js";
import type { Fork, Question } from "../encoding.js";
import { defineAnyOf, labelAxis } from "../parts/clauses.js";
import { forkByChoices } from "../parts/forks.js";
import { lastLeafOf, type Skeleton, type Slot, skeletonFor } from "./skeleton.js";

const REACHING = "the nodes that a row reaches";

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
  private readonly turnsOfPoint: Lit[][] = [];
  private readonly testingColumn = new Map<string, Lit>();
  private madeUpRows = 0;

  constructor(
    private readonly formula: Formula,
    private readonly question: Question,
    earlyLeaves: boolean,
  ) {
    const { features, classCount } = question.instance;
    this.skeleton = skeletonFor(question.depth, question.splits);
    const { slots, innerCount } = this.skeleton;
    this.inner = slots.slice(0, innerCount);
    describeVariables(formula, classCount, innerCount);
    formula.family("the tree's shape, tests and labels");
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

  testsOf(slot: Slot): Lit[] {
    return this.testGrid.row(slot.id);
  }

  /** True exactly if the slot tests the column. */
  testsColumn(slot: Slot, column: number): Lit {
    const { features } = this.question.instance;
    const key = `${slot.id}:${column}`;
    const lit =
      this.testingColumn.get(key) ??
      this.anyOf(this.testsOf(slot).filter((_, at) => features[at].spec.column === column));
    this.testingColumn.set(key, lit);
    return lit;
  }

  /** True exactly if some slot does. */
  uses(column: number): Lit {
    return this.anyOf(this.inner.map((slot) => this.testsColumn(slot, column)));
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

  labelEveryLeaf(): void {
    const labels = range(this.question.instance.classCount);
    this.formula.family("every leaf has a label");
    for (const slot of this.skeleton.slots.slice(this.inner.length))
      this.formula.add(labels.map((label) => this.labels(slot, label)));
  }

  /** Forbids two kinds of tree that another with the same predictions replaces. */
  forbidIdleSplits(): void {
    const { formula } = this;
    formula.family("no split is idle");
    for (const slot of this.inner) {
      if (!slot.children) continue;
      const [first, second] = slot.children;
      // Sibling leaves differ.
      const notTwig = [not(this.splits(slot)), this.splits(first), this.splits(second)];
      for (let label = 0; label < this.question.instance.classCount; label++) {
        formula.add([...notTwig, not(this.labels(first, label)), not(this.labels(second, label))]);
      }
      // Reversing serves only to put a larger subtree second.
      formula.add([not(this.reversed(slot)), this.splits(second)]);
    }
  }

  /** `Encoder.levels`. */
  levels(): Lit[] {
    const { formula } = this;
    formula.family("the levels in use");
    formula.describe("deeperThan", "level");
    const levels = range(this.question.depth).map((depth) => formula.fresh("deeperThan", depth));
    for (const slot of this.inner) formula.add([not(this.splits(slot)), levels[slot.depth]]);
    return levels;
  }

  /** By the features of the slots, those with the largest subtrees first. */
  forkByTests(): Fork | undefined {
    const top = this.inner.toSorted((a, b) => b.budget - a.budget).slice(0, 32);
    return forkByChoices(
      this.formula,
      top.map((slot) => this.testsOf(slot)),
    );
  }

  /** The literals that put the slot's threshold at this cut, as far as the rows so far tell. */
  cutsAt(slot: Slot, { feature, cut }: RankSplit): Lit[] {
    const { ranks, firsts } = this.chains[feature];
    const at = rankOf(ranks, cut + 1);
    const above = (position: number): Lit => (firsts[position] + slot.id) as Lit;
    return [at > 0 ? not(above(at - 1)) : TRUE, at < ranks.length ? above(at) : TRUE];
  }

  /** `turns` for a row of the instance. Rows that no test tells apart share them. */
  turnsOfRow(row: number): Lit[] {
    const { points, features } = this.question.instance;
    this.turnsOfPoint[points[row]] ??= this.turns((at) => features[at].ranks[row], row);
    return this.turnsOfPoint[points[row]];
  }

  /** True exactly if a point with these turns gets the label. It needs `labelEveryLeaf`. */
  predicts(turns: readonly Lit[], label: number): Lit {
    const { formula } = this;
    formula.family("the label that a point gets");
    const gets = formula.fresh();
    this.eachLeaf(turns, (slot, elsewhere) => {
      formula.add([...elsewhere, not(this.labels(slot, label)), gets]);
      formula.add([...elsewhere, this.labels(slot, label), not(gets)]);
    });
    return gets;
  }

  /** Visits the slots without children. `elsewhere` holds the ways for the point to miss one. */
  eachLeaf(turns: readonly Lit[], visit: (slot: Slot, elsewhere: readonly Lit[]) => void): void {
    const descend = (slot: Slot, elsewhere: readonly Lit[]): void => {
      if (slot.children) {
        descend(slot.children[0], [...elsewhere, not(turns[slot.id])]);
        descend(slot.children[1], [...elsewhere, turns[slot.id]]);
      } else visit(slot, elsewhere);
    };
    descend(this.skeleton.root, []);
  }

  /**
   * Per inner slot, a literal that is true exactly if a point with these ranks would go to its
   * first child. That does not depend on reaching the slot, so what is learned holds on any path.
   * Without `row`, the point counts as made up.
   */
  turns(rankIn: (feature: number) => number, row?: number): Lit[] {
    const { formula, testGrid } = this;
    const { features } = this.question.instance;
    const [kind, index] = row === undefined ? ["MadeUp", this.madeUpRows++] : ["", row];
    const firstsAbove = features.map(({ rankCount }, feature) => {
      const rank = rankIn(feature);
      return rank === 0 || rank === rankCount - 1 ? 0 : this.aboveVariables(feature, rank);
    });
    formula.family("a row answers each test");
    const answers = this.inner.map(({ id }) => formula.fresh(`passes${kind}`, index, id));
    for (let feature = 0; feature < features.length; feature++) {
      const rank = rankIn(feature);
      const firstAbove = firstsAbove[feature];
      for (let id = 0; id < answers.length; id++) {
        const yes = answers[id];
        const untested = -(testGrid.first + id * features.length + feature) as Lit;
        if (firstAbove === 0) formula.add([untested, rank === 0 ? yes : not(yes)]);
        else {
          const above = (firstAbove + id) as Lit;
          formula.add([untested, above, yes]);
          formula.add([not(above), not(yes)]);
        }
      }
    }
    formula.family("a row turns by its answer");
    return this.inner.map((slot) => {
      const yes = answers[slot.id];
      formula.add([this.splits(slot), not(yes)]);
      if (!slot.reversible) return yes;
      return this.turnAt(slot, yes, formula.fresh(`goesFirst${kind}`, index, slot.id));
    });
  }

  /** Per slot id, a literal that is true exactly if a point with these ranks reaches the slot. */
  route(rankIn: (feature: number) => number, row?: number): Lit[] {
    return this.formula.inFamily(REACHING, undefined, () => this.reaches(rankIn, row));
  }

  private reaches(rankIn: (feature: number) => number, row?: number): Lit[] {
    const { formula, skeleton } = this;
    const [name, index] = row === undefined ? ["reachesMadeUp", this.madeUpRows] : ["reaches", row];
    const turns = row === undefined ? this.turns(rankIn) : this.turnsOfRow(row);
    formula.family(REACHING);
    const reaches = skeleton.slots.map((slot) =>
      slot === skeleton.root ? TRUE : formula.fresh(name, index, slot.id),
    );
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

  private anyOf(lits: readonly Lit[]): Lit {
    if (lits.length <= 1) return lits[0] ?? FALSE;
    return this.formula.inFamily("the columns that are tested", undefined, () => {
      const any = this.formula.fresh();
      defineAnyOf(
        this.formula,
        any,
        lits.map((lit) => [lit]),
      );
      return any;
    });
  }

  private turnAt(slot: Slot, yes: Lit, turn: Lit): Lit {
    const { formula } = this;
    const reversed = this.reversed(slot);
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
    this.formula.family("thresholds keep their order");
    this.formula.describe(`above:${feature}`, (value, say) => say("rank", feature, value), "node");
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

function describeVariables(formula: Formula, classCount: number, innerCount: number): void {
  formula.describe("splits", "node");
  formula.describe("reversed", "node");
  formula.describe("tests", "node", "feature");
  formula.describe("labels", (leaf) => `node ${innerCount + leaf}`, labelAxis(classCount));
  formula.describe("wrong", "row");
  for (const name of ["passes", "goesFirst", "reaches"]) {
    formula.describe(name, "row", "node");
    formula.describe(`${name}MadeUp`, "made-up row", "node");
  }
}
