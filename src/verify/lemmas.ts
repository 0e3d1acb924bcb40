// The checker of certificates for pure trees. docs/certificate-format.md says why its rules hold.
//
// A *box* is an interval of ranks in every feature. A *lemma* says of a box: "the rows in it have
// no pure tree within `depth` that has fewer than `bound` splits". More rows never need fewer
// splits, so a lemma also holds for every box around its own, and for the data as a whole.
import { type Dataset, orderOf, valueAt } from "../data/dataset.js";
import { passes, type Test } from "../data/test.js";
import { depthOf, splitsOf, type TreeNode } from "../tree/tree.js";
import type { Claim, Scope } from "./certificate.js";

/** For each `cut`, "is the row's rank at most `cut`?" is a test. There are no other tests. */
interface Feature {
  readonly column: string;
  readonly ranks: Int32Array | Uint8Array;
}

/** The certificate is wrong. */
export class Rejection extends Error {}

function reject(cause: string): never {
  throw new Rejection(cause);
}

const MOST_CITED = 2 ** 24;
const MOST_BOX_ENDS = 2 ** 28;
const FAR = 2 ** 30;
const [NEWLINE, SPACE, ZERO, NINE] = [10, 32, 48, 57];

function featuresOf(data: Dataset, { forbid = [], tests }: Scope): Feature[] {
  return data.columns.flatMap((column): Feature[] => {
    const { name, kind, values, codes } = column;
    const yesOrNo = (test: Test): Feature => ({
      column: name,
      ranks: new Uint8Array(codes.length).map((_, row) => +!passes(test, valueAt(column, row))),
    });
    if (forbid.includes(name)) return [];
    if (tests) return tests.filter((test) => test.column === name).map(yesOrNo);
    // Codes number a column's values in ascending order, and a missing value comes last.
    if (kind !== "categorical" || new Set(codes).size <= 2) return [{ column: name, ranks: codes }];
    const order = orderOf(data, name);
    const sets = order?.map((_, at) => order.slice(0, at + 1)) ?? values.map((value) => [value]);
    const memberships = sets.map((values) => yesOrNo({ column: name, kind: "oneOf", values }));
    return [...memberships, yesOrNo({ column: name, kind: "present" })];
  });
}

/** Each row takes the heaviest class among the rows that no test tells from it. */
function majorityLabels({ labels, weights }: Dataset, features: Feature[]): Int32Array {
  const points = Array.from(labels, (_, row) => features.map(({ ranks }) => ranks[row]).join());
  const votes = new Map(points.map((point) => [point, new Map<number, number>()]));
  for (const [row, label] of labels.entries()) {
    const vote = votes.get(points[row]);
    vote?.set(label, (vote.get(label) ?? 0) + weights[row]);
  }
  return labels.map((_, row) => {
    const vote = [...(votes.get(points[row]) ?? [])].sort(([one], [other]) => one - other);
    // The first class wins a tie. The margin absorbs rounding, as in 0.1 + 0.2 against 0.3.
    return vote.reduce((best, next) => (next[1] > best[1] * (1 + 1e-12) ? next : best))[0];
  });
}

export class LemmaChecker {
  /** Per name, of the lemma that has it now. Either can be `Infinity`. */
  readonly depths: number[] = [];
  readonly bounds: number[] = [];
  /** Per name and feature, the box's lowest and highest rank. */
  private boxes = new Int32Array(0);
  /** The box of the lemma that is being checked. */
  private readonly box: Int32Array;
  private readonly features: Feature[];
  private readonly labels: Int32Array;
  /** Some pairs of rows that are known not to fit one leaf. This only saves time. */
  private readonly knownApart = new Float64Array(2 ** 20);
  /** Room for `checkSplit` to work in. */
  private readonly worths: number[] = [];
  private readonly firstEnd: Int32Array;
  private readonly lastStart: Int32Array;

  /** `data` must have no row of weight 0. */
  constructor(
    private readonly data: Dataset,
    scope: Scope,
  ) {
    this.features = featuresOf(data, scope);
    const byMajority = scope.conflicts === "majority";
    this.labels = byMajority ? majorityLabels(data, this.features) : data.labels;
    this.box = new Int32Array(2 * this.features.length);
    this.firstEnd = new Int32Array(data.labels.length + 1);
    this.lastStart = new Int32Array(data.labels.length + 1);
  }

  /** Checks the lemma on the line that starts at `at`, and returns where the next line starts. */
  checkLine(text: Uint8Array, at: number): number {
    const rule = String.fromCharCode(text[at++]);
    const numbers: number[] = [];
    while (text[at] === SPACE && numbers.length < MOST_CITED) {
      const start = ++at;
      let number = 0;
      while (text[at] >= ZERO && text[at] <= NINE) number = 10 * number + text[at++] - ZERO;
      if (at === start || at > start + 9) reject("expected a number of 1 to 9 digits");
      numbers.push(number);
    }
    if (text[at] !== NEWLINE || numbers.length < 3) reject("this is no whole lemma");
    const [name] = numbers;
    if (name > this.bounds.length) reject(`the name ${name} skips ${this.bounds.length}`);
    if (rule === "s") {
      const [depth, bound] = [numbers[1] || Infinity, numbers[2] || Infinity];
      this.checkSplit(depth, bound, numbers.slice(3));
      this.keep(name, depth, bound);
    } else if (rule === "l") this.keep(name, Infinity, this.checkLoners(numbers.slice(1)));
    else if (rule === "p") this.keep(name, Infinity, this.checkPairs(numbers.slice(1)));
    else reject('a lemma starts with "s", "l" or "p"');
    return at + 1;
  }

  /**
   * Whichever test cuts the box, the premises on its two sides need `bound` − 1 splits together.
   * The box is the least one around those of the premises.
   */
  private checkSplit(depth: number, bound: number, premises: number[]): void {
    const { box, boxes, worths, firstEnd, lastStart } = this;
    if (premises.length === 0) reject("a split needs premises");
    if (bound !== Infinity && bound > this.labels.length) reject("the bound exceeds the rows");
    // For an infinite bound only infinite premises are worth anything, and one is enough.
    const needed = bound === Infinity ? 1 : bound - 1;
    // A subtree has fewer splits than this, so a premise that demands as many is infinite.
    const tooMany = 2 ** (depth - 1);
    for (let at = 0; at < premises.length; at++) {
      const name = premises[at];
      if (name >= this.bounds.length) reject(`no lemma is called ${name}`);
      if (this.depths[name] < depth - 1) reject(`lemma ${name} is about shallower trees`);
      if (this.bounds[name] >= tooMany) worths[at] = needed;
      else worths[at] = bound === Infinity ? 0 : Math.min(this.bounds[name], needed);
    }

    for (let end = 0; end < box.length; end += 2) {
      // Among the premises that are worth w or more, the first to end and the last to start.
      for (let w = 0; w <= needed; w++) [firstEnd[w], lastStart[w]] = [FAR, -1];
      let [low, high] = [FAR, -1];
      for (let at = 0; at < premises.length; at++) {
        const from = boxes[premises[at] * box.length + end];
        const to = boxes[premises[at] * box.length + end + 1];
        low = Math.min(low, from);
        high = Math.max(high, to);
        firstEnd[worths[at]] = Math.min(firstEnd[worths[at]], to);
        lastStart[worths[at]] = Math.max(lastStart[worths[at]], from);
      }
      for (let w = needed - 1; w > 0; w--) {
        firstEnd[w] = Math.min(firstEnd[w], firstEnd[w + 1]);
        lastStart[w] = Math.max(lastStart[w], lastStart[w + 1]);
      }
      // A cut falls short if its low side is worth less than w, and its high side needed − w at most.
      for (let w = 1; w <= needed; w++) {
        if (Math.max(low, lastStart[needed - w + 1]) < Math.min(high, firstEnd[w])) {
          reject(`the premises do not rule out a test on "${this.features[end / 2].column}"`);
        }
      }
      box[end] = low;
      box[end + 1] = high;
    }
  }

  /** No two of the rows can share a leaf, so each needs its own. Returns the bound. */
  private checkLoners(rows: number[]): number {
    this.surround(rows);
    for (let one = 0; one < rows.length; one++) {
      for (let other = 0; other < one; other++) {
        if (this.areApart(rows[one], rows[other])) continue;
        reject(`rows ${rows[other]} and ${rows[one]} can share a leaf`);
      }
    }
    return rows.length - 1;
  }

  /** A leaf that holds two rows holds all the rows between them. Is one of another class? */
  private areApart(one: number, other: number): boolean {
    const { labels, features, knownApart } = this;
    if (labels[one] !== labels[other]) return true;
    const key = 1 + one * labels.length + other;
    const slot = key & (knownApart.length - 1);
    if (knownApart[slot] === key) return true;
    const isBetween = (row: number): boolean =>
      features.every(({ ranks }) => (ranks[row] - ranks[one]) * (ranks[row] - ranks[other]) <= 0);
    if (!labels.some((label, row) => label !== labels[one] && isBetween(row))) return false;
    knownApart[slot] = key;
    return true;
  }

  /** Each pair needs a test between its rows, and no test serves two pairs. Returns the bound. */
  private checkPairs(rows: number[]): number {
    this.surround(rows);
    if (rows.length % 2 === 1) reject("a pair lacks its second row");
    const pairs = Array.from({ length: rows.length / 2 }, (_, at) =>
      rows.slice(2 * at, 2 * at + 2),
    );
    for (const [one, other] of pairs) {
      if (this.labels[one] === this.labels[other])
        reject(`rows ${one} and ${other} have one class`);
    }
    for (const { column, ranks } of this.features) {
      const spans = pairs
        .map((pair) => pair.map((row) => ranks[row]).sort((a, b) => a - b))
        .filter(([from, to]) => from < to)
        .sort(([a], [b]) => a - b);
      const overlap = spans.some(([from], at) => at > 0 && from < spans[at - 1][1]);
      if (overlap) reject(`a test on "${column}" parts two of the pairs`);
    }
    return pairs.length;
  }

  /** Makes `box` the least one around the rows. */
  private surround(rows: number[]): void {
    for (const row of rows) if (row >= this.labels.length) reject(`the data has no row ${row}`);
    for (const [at, { ranks }] of this.features.entries()) {
      let [low, high] = [FAR, -1];
      for (const row of rows) {
        low = Math.min(low, ranks[row]);
        high = Math.max(high, ranks[row]);
      }
      this.box[2 * at] = low;
      this.box[2 * at + 1] = high;
    }
  }

  private keep(name: number, depth: number, bound: number): void {
    const end = (name + 1) * this.box.length;
    if (end > MOST_BOX_ENDS || name >= MOST_CITED) reject("the lemmas are past the limit on names");
    if (end > this.boxes.length) {
      const larger = new Int32Array(Math.min(2 * end, MOST_BOX_ENDS));
      larger.set(this.boxes);
      this.boxes = larger;
    }
    this.boxes.set(this.box, name * this.box.length);
    this.depths[name] = depth;
    this.bounds[name] = bound;
  }

  /** Checks that the tree labels every row correctly, and with no other tests than the features'. */
  checkTree(node: TreeNode, rows = Array.from(this.labels.keys())): void {
    if (node.kind === "leaf") {
      const wrong = rows.find((row) => this.data.classes[this.labels[row]] !== node.label);
      if (wrong !== undefined) reject(`the tree gives row ${wrong} the wrong class`);
      return;
    }
    const column = this.data.columns.find(({ name }) => name === node.test.column);
    if (!column) reject(`the data has no column "${node.test.column}"`);
    const yes = rows.filter((row) => passes(node.test, valueAt(column, row)));
    const no = rows.filter((row) => !passes(node.test, valueAt(column, row)));
    const isBelow = (lower: number[], upper: number[], { ranks }: Feature): boolean => {
      const top = lower.reduce((most, row) => Math.max(most, ranks[row]), -1);
      return upper.every((row) => ranks[row] > top);
    };
    const own = this.features.filter((feature) => feature.column === column.name);
    if (!own.some((feature) => isBelow(yes, no, feature) || isBelow(no, yes, feature))) {
      reject(`the tree has a test on "${column.name}" that is not among those in question`);
    }
    this.checkTree(node.yes, yes);
    this.checkTree(node.no, no);
  }
}

/** What checked lemmas prove about the whole data, together with a checked tree if there is one. */
export function conclude(
  { depths, bounds }: Pick<LemmaChecker, "depths" | "bounds">,
  { objective, maxDepth = Infinity, maxSplits = Infinity }: Scope,
  tree?: TreeNode,
): Claim {
  const greatest = (value: (depth: number, bound: number) => number): number =>
    bounds.reduce((most, bound, name) => Math.max(most, value(depths[name], bound)), 0);
  const leastSplits = (limit: number): number =>
    greatest((depth, bound) => (depth >= limit ? bound : 0));
  // A tree is deeper than a lemma is about, or else it has `bound` splits and the depth they take.
  const leastDepth = greatest((depth, bound) =>
    Math.min(depth + 1, bound > maxSplits ? Infinity : Math.ceil(Math.log2(bound + 1))),
  );
  const [depth, splits] = tree ? [depthOf(tree), splitsOf(tree)] : [];
  if (Number(depth) > maxDepth || Number(splits) > maxSplits) reject("the tree breaks the limits");
  if (leastDepth === Infinity || leastDepth > Math.min(maxDepth, maxSplits)) {
    return { status: "infeasible" };
  }
  const shallowest = objective !== "size" && depth === leastDepth;
  const fewest = Math.max(leastDepth, leastSplits(shallowest ? leastDepth : maxDepth));
  const met = {
    size: splits === fewest,
    depth: shallowest,
    "depth-size": shallowest && splits === fewest,
  };
  const status = !tree ? "unknown" : met[objective] ? "optimal" : "feasible";
  return { status, lowerBound: objective === "depth" ? leastDepth : fewest };
}
