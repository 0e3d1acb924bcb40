import type { Dataset, Value } from "../../data/dataset.js";
import { type Positives, positiveGroups } from "../../problem/constraints/whole-tree/groups.js";
import type { StopReason, TreeFigures } from "../../problem/outcome.js";
import { withoutWeightlessRows } from "../../problem/weights.js";
import { InputError } from "../../support/errors.js";
import { flagOf } from "../../support/option-table.js";
import { type Group, isLeafGroup, splitGroup } from "./group.js";
import { groupsOf } from "./groups.js";
import {
  type EnumerateOptions,
  FAIRNESS_OPTIONS,
  type Fairness,
  type FairOptions,
} from "./options.js";
import { checkRequest } from "./request.js";
import { unpack } from "./rows.js";
import { type Space, spaceOf } from "./space.js";
import { Speller } from "./spell.js";
import { verifyCost } from "./verify.js";
import { type Steps, Watch } from "./watch.js";

export type FairOutcome = { readonly seconds: number } & (
  | ({
      readonly status: "optimal";
      /** The highest true-positive rate of a group, less the lowest. */
      readonly gap: number;
      readonly rates: readonly { readonly group: Value; readonly rate: number }[];
    } & TreeFigures)
  | { readonly status: "infeasible" }
  | { readonly status: "unknown"; readonly reason: StopReason; readonly lowerBound: number }
);

export async function bestFairTree(dataset: Dataset, options: FairOptions): Promise<FairOutcome> {
  checkRequest("bestFairTree", dataset, options, FAIRNESS_OPTIONS);
  checkFairness(options);
  const rows = withoutWeightlessRows(dataset, options);
  const positives = positiveGroups(rows, options.fairColumn, options.positive);
  const watch = new Watch(options);
  let lowerBound = 0;
  try {
    const space = await watch.complete(spaceOf(rows, options, watch));
    const tallies = new Tallies(space, positives, watch);
    for await (const group of groupsOf(space, options, watch)) {
      lowerBound = space.loss.costOf(group.value);
      const fairest = await watch.complete(tallies.fairest(group));
      if (fairest.gap > options.maxGap + 1e-12) continue;
      const [figures] = new Speller(space, false).trees(fairest.tree);
      verifyCost(dataset, options, figures);
      const rates = positives.groups.map((name, at) => ({ group: name, rate: fairest.rates[at] }));
      return { status: "optimal", gap: fairest.gap, rates, ...figures, seconds: watch.seconds };
    }
    return { status: "infeasible", seconds: watch.seconds };
  } catch (error) {
    const reason = watch.reasonFor(error);
    return { status: "unknown", reason, lowerBound, seconds: watch.seconds };
  }
}

function checkFairness(options: EnumerateOptions & Partial<Fairness>): void {
  const missing = Object.keys(FAIRNESS_OPTIONS).filter(
    (key) => Reflect.get(options, key) === undefined,
  );
  if (missing.length > 0)
    throw new InputError(`a fair tree needs ${missing.map(flagOf).join(" and ")}`);
  if (options.limit !== undefined) throw new InputError("a fair tree takes --epsilon, not --limit");
  if (options.loss === "squared") throw new InputError("a fair tree cannot have --loss squared");
}

/** Per group, the weight of the true positives; and one tree that has them. */
interface Tally {
  readonly hits: readonly number[];
  readonly tree: Group;
}

/** Trees with equal tallies are equally fair, so one stands for all, at every level. */
class Tallies {
  private readonly known = new Map<Group, readonly Tally[]>();

  constructor(
    private readonly space: Space,
    private readonly positives: Positives,
    private readonly watch: Watch,
  ) {}

  *fairest(group: Group): Steps<{ tree: Group; rates: number[]; gap: number }> {
    const tallies = yield* this.of(group);
    this.known.delete(group);
    this.watch.hold(-tallies.length * this.bytesEach);
    return tallies
      .map(({ hits, tree }) => {
        const rates = hits.map((hit, at) => hit / this.positives.totals[at]);
        return { tree, rates, gap: Math.max(...rates) - Math.min(...rates) };
      })
      .reduce((best, other) => (other.gap < best.gap ? other : best));
  }

  private get bytesEach(): number {
    return 450 + 16 * this.positives.groups.length;
  }

  private *of(group: Group): Steps<readonly Tally[]> {
    const known = this.known.get(group);
    if (known) return known;
    const found = new Map<string, Tally>();
    if (isLeafGroup(group)) {
      const isPositive = group.predictions[0] === this.positives.label;
      found.set("", { hits: this.hitsAmong(isPositive ? unpack(group.rows) : []), tree: group });
      this.watch.hold(this.bytesEach);
      if (this.watch.due(this.positives.members.length)) yield;
    }
    for (const part of isLeafGroup(group) ? [] : group.parts) {
      const [yeses, noes] = [yield* this.of(part.yes), yield* this.of(part.no)];
      for (const yes of yeses) {
        for (const no of noes) {
          if (this.watch.due(50)) yield;
          const hits = yes.hits.map((hit, at) => hit + no.hits[at]);
          const key = hits.join();
          if (found.has(key)) continue;
          this.watch.hold(this.bytesEach);
          const tree = splitGroup([{ cuts: [part.cuts[0]], yes: yes.tree, no: no.tree }]);
          found.set(key, { hits, tree });
        }
      }
    }
    const tallies = [...found.values()];
    this.known.set(group, tallies);
    return tallies;
  }

  private hitsAmong(rows: readonly number[]): number[] {
    const { dataset, task } = this.space;
    const held = new Set(rows);
    const hits = this.positives.groups.map(() => 0);
    for (const { row, group } of this.positives.members) {
      if (held.has(task.instance.mergedInto[row])) hits[group] += dataset.weights[row];
    }
    return hits;
  }
}
