import { type Literal, matches } from "../lists/task.js";
import type { RuleTask } from "./problem.js";
import { Scale, SetTable, setOf, wordsFor } from "./sets.js";

export interface Antecedent {
  readonly literals: readonly Literal[];
  readonly points: Int32Array;
}

/** What an antecedent takes beside its bits, with its share of the search's stacks. */
const BYTES_PER_ANTECEDENT = 400;

export function poolSize({ literals: { length }, maxConditions }: RuleTask): number {
  return maxConditions === 1 ? length : (length * (length + 1)) / 2;
}

export function poolBytes(task: RuleTask): number {
  const words = wordsFor(task.points.count);
  const scales = (task.points.regrets.length + 1) * words * Scale.BYTES_PER_WORD;
  return scales + poolSize(task) * (4 * words + BYTES_PER_ANTECEDENT);
}

/** The antecedents that an optimal list can need, each set of points once, and their scales. */
export class Pool {
  readonly antecedents: Antecedent[] = [];
  readonly everything: Int32Array;
  /** Per class. */
  readonly regrets: readonly Scale[];
  /** Per point, the regret of its worst class: the most that any rule can gain there. */
  readonly stakes: Scale;

  constructor(
    readonly task: RuleTask,
    checkpoint: () => void = () => {},
  ) {
    const { points, price } = task;
    this.everything = setOf(points.count, () => true);
    this.regrets = points.regrets.map((regrets) => new Scale(regrets));
    const worst = points.regrets.reduce((a, b) => a.map((each, at) => Math.max(each, b[at])));
    this.stakes = new Scale(worst);

    const seen = new SetTable(this.everything.length, poolBytes(task));
    const allStakes = this.stakes.weigh(this.everything, this.everything);
    const admit = (antecedent: Antecedent): void => {
      // A rule that leaves too little for the later ones may as well be the default.
      const left = allStakes - this.stakes.weigh(antecedent.points, this.everything);
      if (left <= price || seen.get(antecedent.points)) return;
      seen.set(antecedent.points, 1);
      this.antecedents.push(antecedent);
    };
    const singles = task.literals.flatMap((literal): Antecedent[] => {
      checkpoint();
      const set = setOf(points.count, (point) => matches(points, literal, point));
      return this.canPay(set, set) ? [{ literals: [literal], points: set }] : [];
    });
    singles.forEach(admit);
    if (task.maxConditions === 1) return;
    singles.forEach((first, at) => {
      checkpoint();
      for (const second of singles.slice(at + 1)) {
        if (!this.canPay(first.points, second.points)) continue;
        const both = first.points.map((bits, word) => bits & second.points[word]);
        admit({ literals: [...first.literals, ...second.literals], points: both });
      }
    });
  }

  /** Whether a rule on the common points can save more than its price. */
  private canPay(set: Int32Array, other: Int32Array): boolean {
    const slack = this.stakes.weigh(set, other) - this.task.price;
    return this.regrets.some((scale) => scale.weigh(set, other) < slack);
  }
}
