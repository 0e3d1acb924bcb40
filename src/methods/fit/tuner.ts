// Spends a budget on cross-validation. Greedy trees rate every setting first; then `solve` searches
// each depth once, and after that the settings that could still be the best.
import type { Dataset } from "../../data/dataset.js";
import { BINARIZATION_OPTIONS } from "../../problem/binarize.js";
import type { SolveOptions } from "../../run/options.js";
import { solve } from "../../run/solve.js";
import { range } from "../../support/numbers.js";
import { depthOf } from "../../tree/tree.js";
import { greedyBaseline } from "../evaluate/baseline.js";
import { foldSplits, type RowSplit } from "../evaluate/splits.js";
import { choose, isNear, ranked, type Trial, trialOf } from "./choose.js";
import { Fold } from "./fold.js";
import { greatestDepth, gridOf } from "./grid.js";
import type { FitProblem, FitSettings } from "./options.js";
import type { Pricing } from "./pricing.js";

const FOLDS = 5;
/** No further fold is opened once this many rows are held out. */
const ENOUGH_ROWS = 10_000;
/** A search may take the time that would let this many settings be searched on every fold. */
const PLANNED_SETTINGS = 14;
/** Each depth up to this is searched, however badly greedy trees do there: they miss interactions. */
const ALWAYS_SEARCHED = 6;
/** A setting this many standard errors behind the best is given up. */
const HOPELESS = 2;
/** An unproven search up to this depth is tried again if there is time. */
const QUICK_DEPTH = 3;
/** However many threads there are, no search gets more than this share of the time that is left. */
const LARGEST_SLICE = 1 / 3;

type Search = readonly [FitSettings, Fold];

/** Under these options, a tree that is cut back still qualifies, and `Pricing` knows its cost. */
const PRUNABLE_KEYS = [
  ...["maxDepth", "maxSplits", "splitPenalty", "loss", "classWeight", "costMatrix", "minLeaf"],
  ...["fees", "feeGroups", "chargeFees", "maxPathCost", "forbid"],
  ...Object.keys(BINARIZATION_OPTIONS),
];

export const tuningSplits = (dataset: Dataset, seed?: number): RowSplit[] =>
  foldSplits(dataset, Math.min(FOLDS, dataset.labels.length), seed);

export interface TuningPlan {
  readonly dataset: Dataset;
  readonly problem: FitProblem;
  readonly pricing: Pricing;
  readonly penalties: readonly number[];
  readonly limits: Pick<SolveOptions, "seed" | "memory" | "signal"> & { readonly threads: number };
  onChange(): void;
}

/** Times are in milliseconds, on the clock of `performance.now()`. */
export class Tuner {
  readonly folds: Fold[] = [];
  searches = 0;
  /** How long the greedy tree of one fold took. No search takes much less. */
  greedyTime = 0;
  private grid: readonly FitSettings[] = [];
  private prunable = true;
  private readonly begun = new Set<FitSettings>();
  private readonly unproven: Search[] = [];

  constructor(private readonly plan: TuningPlan) {}

  /** The settings that every fold has a qualifying tree for. */
  get trials(): Trial[] {
    const trials = this.trialsOf(this.prunable ? "cheapest" : "searched");
    // If the time sufficed for the lone leaf alone, it has been compared with nothing.
    return trials.length === 1 && trials[0].settings.maxDepth === 0 && this.grid.length > 1
      ? []
      : trials;
  }

  /** Where there are no trials yet, what the greedy trees suggest. */
  get choice(): FitSettings {
    const { trials } = this;
    return choose(trials.length > 0 ? trials : this.trialsOf("cheapest")).settings;
  }

  /** Opens folds, each with a greedy tree: the first always, the others while there is time. */
  async openFolds(deadline: number): Promise<void> {
    const { dataset, problem, pricing, penalties, limits } = this.plan;
    const entries = Object.entries(problem).filter(([key]) => PRUNABLE_KEYS.includes(key));
    this.prunable = entries.length === Object.keys(problem).length;
    const loosest = { maxDepth: greatestDepth(problem), splitPenalty: penalties[0] };
    const relaxed = { ...Object.fromEntries(entries), ...loosest, objective: "errors" } as const;
    const isOver = (): boolean => limits.signal?.aborted || performance.now() > deadline;
    let heldOut = 0;
    for (const split of tuningSplits(dataset, limits.seed)) {
      const started = performance.now();
      if (heldOut >= ENOUGH_ROWS) return;
      if (heldOut > 0 && (isOver() || started + this.greedyTime > deadline)) return;
      const fold = new Fold(dataset, split, problem, pricing);
      const { tree } = await greedyBaseline(fold.training, relaxed, isOver);
      if (heldOut === 0) {
        const deepest = Math.max(depthOf(tree.root), ALWAYS_SEARCHED);
        this.grid = gridOf(Math.min(deepest, loosest.maxDepth), penalties);
      }
      fold.offer(tree.root, this.grid);
      this.folds.push(fold);
      heldOut += split.test.length;
      this.greedyTime = performance.now() - started;
      this.plan.onChange();
    }
  }

  /** Searches on every thread until `deadline`, or until no setting is left that could win. */
  async search(deadline: number): Promise<void> {
    const { threads } = this.plan.limits;
    const timeFor = (searches: number): number =>
      (deadline - performance.now()) * Math.min(threads / searches, LARGEST_SLICE);
    const slice = Math.max(timeFor(PLANNED_SETTINGS * this.folds.length), 2 * this.greedyTime);
    await this.run(this.firstSearches(), slice, deadline);
    // Spare time goes to the searches that ran out of theirs, if they matter or may well finish.
    const { choice } = this;
    const matters = ([settings]: Search): boolean =>
      settings === choice || settings.maxDepth <= QUICK_DEPTH;
    const again = this.unproven.filter(matters);
    const longer = timeFor(again.length);
    if (longer > 2 * slice) await this.run(again.values(), longer, deadline);
  }

  /** Gives each search `slice` at most, and starts none that would get much less. */
  private async run(
    queue: IterableIterator<Search>,
    slice: number,
    deadline: number,
  ): Promise<void> {
    const { problem, limits } = this.plan;
    const work = async (): Promise<void> => {
      // Leaving this loop closes a generator, so a failure stops the other threads too.
      for (const [settings, fold] of queue) {
        const time = Math.min(slice, deadline - performance.now() - this.greedyTime / 2);
        if (time < slice / 2 || limits.signal?.aborted) return;
        const outcome = await solve(fold.training, {
          ...{ ...problem, ...limits, ...settings },
          ...{ objective: "errors", threads: 1, timeLimit: time / 1000 },
        });
        if ("tree" in outcome) fold.offer(outcome.tree.root, this.grid, settings);
        if ("reason" in outcome) this.unproven.push([settings, fold]);
        this.searches++;
        this.plan.onChange();
      }
    };
    await Promise.all(range(limits.threads).map(work));
  }

  private *firstSearches(): Generator<Search> {
    for (let next = this.nextSettings(); next; next = this.nextSettings()) {
      this.begun.add(next);
      for (const fold of this.folds) yield [next, fold];
    }
  }

  private nextSettings(): FitSettings | undefined {
    const trials = ranked(this.trialsOf("cheapest"));
    const open = trials.filter(({ settings }) => !this.begun.has(settings));
    const chosen = choose(trials).settings;
    // Under constraints, even the lone leaf is rated by a search alone.
    const [leaf] = this.grid;
    if (!this.prunable && !this.begun.has(leaf)) return leaf;
    if (chosen !== leaf && [...this.begun].every((each) => each === leaf)) return chosen;

    const begunDepths = new Set([...this.begun].map(({ maxDepth }) => maxDepth));
    const depth = this.grid.find(
      ({ maxDepth }) => maxDepth > 1 && maxDepth <= ALWAYS_SEARCHED && !begunDepths.has(maxDepth),
    )?.maxDepth;
    if (depth !== undefined) return this.firstAt(depth, open);
    if (!this.begun.has(chosen)) return chosen;
    // Settings whose trees are alike so far would mostly stay alike: one of them is searched.
    const isNew = ({ losses }: Trial): boolean =>
      !trials.some(
        (other) =>
          this.begun.has(other.settings) && other.losses.every((loss, at) => loss === losses[at]),
      );
    const hopeful = (trial: Trial): boolean => !this.prunable || isNear(trial, trials[0], HOPELESS);
    return open.find((trial) => hopeful(trial) && (isNew(trial) || !this.prunable))?.settings;
  }

  /** The best penalty at this depth, among those low enough to let a tree of that depth pay. */
  private firstAt(depth: number, open: readonly Trial[]): FitSettings | undefined {
    const { penalties } = this.plan;
    const highest = Math.max(penalties[0], penalties[penalties.length - 1] / 2 ** depth);
    return open.find(
      ({ settings }) => settings.maxDepth === depth && settings.splitPenalty <= highest,
    )?.settings;
  }

  private trialsOf(kind: "cheapest" | "searched"): Trial[] {
    return this.grid.flatMap((settings) => {
      const results = this.folds.flatMap((fold) => fold[kind].get(settings) ?? []);
      return results.length === this.folds.length ? [trialOf(settings, results)] : [];
    });
  }
}
