import type { Path } from "../../../problem/constraints/paths.js";
import type { RankTree } from "../../../problem/rank-tree.js";
import type { Rules, Tally } from "../../../problem/terms/rules.js";
import { priceOf } from "../../../problem/terms/terms.js";
import type { Verdict } from "./cache.js";
import type { Effort } from "./effort.js";
import { PairCounts } from "./pair-counts.js";
import type { RowSet } from "./row-set.js";

/** The search finds shapes only; tidying gives each leaf its label. */
export const LEAF: RankTree = { label: 0 };

/** Costs are multiplied by `radix`, and a split adds `toll`, which leaves room to break ties. */
export interface Pricing {
  readonly radix: number;
  readonly toll: number;
}

const MOST_CELLS = 1 << 21;
const MOST_INDEXED = 1 << 27;

const NO_FEES: Float64Array = new Float64Array(0);

/** A test that parts the rows, and the cheapest split found for each of its sides. */
class Root {
  test = 0;
  column = 0;
  /** Per column, the fee below this test. */
  fees = NO_FEES;
  yesMass = 0;
  noMass = 0;
  yesCost = Infinity;
  noCost = Infinity;
  yesTest = 0;
  noTest = 0;
  readonly yes: Tally;
  readonly no: Tally;

  constructor(width: number) {
    this.yes = new Float64Array(width);
    this.no = new Float64Array(width);
  }

  /** The costs are those of two leaves below each side, split by `child`. */
  offer(child: Root, yesLeaves: number, noLeaves: number): void {
    const fee = this.fees[child.column];
    const yesCost = yesLeaves + fee * this.yesMass;
    const noCost = noLeaves + fee * this.noMass;
    if (yesCost < this.yesCost) {
      this.yesCost = yesCost;
      this.yesTest = child.test;
    }
    if (noCost < this.noCost) {
      this.noCost = noCost;
      this.noTest = child.test;
    }
  }
}

/** The best tree of depth 2, from the tallies of pairs of tests. */
export class DepthTwo {
  private readonly counts: PairCounts;
  private readonly roots: Root[];
  private readonly quarters: Tally[];
  private rootCount = 0;

  /** The prior depends on more than tallies, and many tests make too large a matrix. */
  static suits({ instance, width, hasPrior }: Rules, testCount: number): boolean {
    const indexed = instance.rowCount * instance.features.length;
    return !hasPrior && width * testCount ** 2 <= MOST_CELLS && indexed <= MOST_INDEXED;
  }

  constructor(
    private readonly rules: Rules,
    private readonly pricing: Pricing,
    private readonly effort: Effort,
  ) {
    this.counts = new PairCounts(rules, effort);
    this.roots = this.counts.tests.map(() => new Root(rules.width));
    this.quarters = [0, 1, 2, 3].map(() => new Float64Array(rules.width));
  }

  /** `leaf` is the cost of not splitting, and `splits` at least 2. */
  solve(set: RowSet, path: Path, splits: number, leaf: number): Verdict {
    const { rules } = this;
    const cells = this.counts.of(set);
    this.gatherRoots(set, path, cells);
    for (let first = 0; first < this.rootCount; first++) {
      if (rules.isLinear && rules.classCount === 2) this.pairTwoClasses(first, cells);
      else this.pair(first, cells);
      this.effort.spend(8 * rules.width * (this.rootCount - first));
    }
    return this.choose(path, splits, leaf);
  }

  private gatherRoots({ tally }: RowSet, path: Path, cells: Float64Array): void {
    const { rules } = this;
    const { tests } = this.counts;
    const mass = rules.massOf(tally);
    this.rootCount = 0;
    for (let test = 0, previousMass = 0; test < tests.length; test++) {
      const root = this.roots[this.rootCount];
      for (let plane = 0; plane < tally.length; plane++) {
        root.yes[plane] = cells[(plane * tests.length + test) * tests.length + test];
        root.no[plane] = tally[plane] - root.yes[plane];
      }
      const { feature, cut } = tests[test];
      const { column } = rules.instance.features[feature].spec;
      const yesMass = rules.massOf(root.yes);
      const isNew = yesMass > (cut === 0 ? 0 : previousMass);
      previousMass = yesMass;
      if (!isNew || yesMass === mass || path.fees[column] === Infinity) continue;
      if (!rules.isSupported(root.yes) || !rules.isSupported(root.no)) continue;
      root.test = test;
      root.column = column;
      root.fees = rules.paths.after(path, column).fees;
      root.yesMass = yesMass;
      root.noMass = mass - yesMass;
      root.yesCost = Infinity;
      root.noCost = Infinity;
      this.rootCount++;
    }
  }

  /** Two tests make four leaves, which serve either test as the root. */
  private pair(first: number, cells: Float64Array): void {
    const { rules, roots } = this;
    const count = this.counts.tests.length;
    const [both, onlyA, onlyB, neither] = this.quarters;
    const a = roots[first];
    for (let second = first + 1; second < this.rootCount; second++) {
      const b = roots[second];
      for (let plane = 0; plane < both.length; plane++) {
        both[plane] = cells[(plane * count + a.test) * count + b.test];
        onlyA[plane] = a.yes[plane] - both[plane];
        onlyB[plane] = b.yes[plane] - both[plane];
        neither[plane] = a.no[plane] - onlyB[plane];
      }
      const yesYes = rules.leafCost(both);
      const yesNo = rules.leafCost(onlyA);
      const noYes = rules.leafCost(onlyB);
      const noNo = rules.leafCost(neither);
      a.offer(
        b,
        rules.isBalanced(both, onlyA) ? yesYes + yesNo : Infinity,
        rules.isBalanced(onlyB, neither) ? noYes + noNo : Infinity,
      );
      b.offer(
        a,
        rules.isBalanced(both, onlyB) ? yesYes + noYes : Infinity,
        rules.isBalanced(onlyA, neither) ? yesNo + noNo : Infinity,
      );
    }
  }

  /** `pair`, unrolled for the commonest case. */
  private pairTwoClasses(first: number, cells: Float64Array): void {
    const { roots, rootCount } = this;
    const { terms } = this.rules;
    const count = this.counts.tests.length;
    const a = roots[first];
    const base0 = priceOf(terms, 0, 0);
    const base1 = priceOf(terms, 1, 0);
    const other0 = priceOf(terms, 0, 1);
    const other1 = priceOf(terms, 1, 1);
    const yesFirst = a.yes[0] * base0 + a.yes[1] * base1;
    const yesSecond = a.yes[0] * other0 + a.yes[1] * other1;
    const noFirst = a.no[0] * base0 + a.no[1] * base1;
    const noSecond = a.no[0] * other0 + a.no[1] * other1;
    for (let second = first + 1; second < rootCount; second++) {
      const b = roots[second];
      const both0 = cells[a.test * count + b.test];
      const both1 = cells[(count + a.test) * count + b.test];
      const bothFirst = both0 * base0 + both1 * base1;
      const bothSecond = both0 * other0 + both1 * other1;
      const onlyFirst = b.yes[0] * base0 + b.yes[1] * base1 - bothFirst;
      const onlySecond = b.yes[0] * other0 + b.yes[1] * other1 - bothSecond;
      const yesYes = lesser(bothFirst, bothSecond);
      const yesNo = lesser(yesFirst - bothFirst, yesSecond - bothSecond);
      const noYes = lesser(onlyFirst, onlySecond);
      const noNo = lesser(noFirst - onlyFirst, noSecond - onlySecond);
      a.offer(b, yesYes + yesNo, noYes + noNo);
      b.offer(a, yesYes + noYes, yesNo + noNo);
    }
  }

  private choose(path: Path, splits: number, leaf: number): Verdict {
    const { rules } = this;
    const { radix, toll } = this.pricing;
    const best: Verdict = { cost: leaf, tree: LEAF };
    for (let at = 0; at < this.rootCount; at++) {
      const root = this.roots[at];
      if (!rules.isBalanced(root.yes, root.no)) continue;
      const own = path.fees[root.column] * (root.yesMass + root.noMass) * radix + toll;
      const yesLeaf = rules.leafCost(root.yes) * radix;
      const noLeaf = rules.leafCost(root.no) * radix;
      // Bit 0 splits the yes side and bit 1 the no side.
      for (let shape = 0; shape < (splits > 2 ? 4 : 3); shape++) {
        const yes = shape & 1 ? root.yesCost * radix + toll : yesLeaf;
        const no = shape & 2 ? root.noCost * radix + toll : noLeaf;
        if (own + yes + no >= best.cost) continue;
        best.cost = own + yes + no;
        best.tree = this.splitOn(
          root.test,
          shape & 1 ? this.splitOn(root.yesTest, LEAF, LEAF) : LEAF,
          shape & 2 ? this.splitOn(root.noTest, LEAF, LEAF) : LEAF,
        );
      }
    }
    return best;
  }

  private splitOn(test: number, yes: RankTree, no: RankTree): RankTree {
    const { feature, cut } = this.counts.tests[test];
    return { feature, cut, yes, no };
  }
}

/** `Math.min` for finite whole numbers, with no branch to mispredict. */
const lesser = (a: number, b: number): number => (a + b - Math.abs(a - b)) * 0.5;
