import { checkDataset } from "../../data/check-dataset.js";
import type { Dataset } from "../../data/dataset.js";
import { availableParallelism } from "../../host/machine.js";
import type { Outcome } from "../../problem/outcome.js";
import { withoutWeightlessRows } from "../../problem/weights.js";
import type { Progress } from "../../run/options.js";
import { solve } from "../../run/solve.js";
import { InputError } from "../../support/errors.js";
import { checkOptions, pickOptions } from "../../support/option-table.js";
import { penaltiesFor } from "./grid.js";
import { lossFor, lossNotes } from "./loss.js";
import {
  DEFAULT_SECONDS,
  FIT_OPTIONS,
  FIT_PROBLEM_OPTIONS,
  type FitOptions,
  type FitSettings,
} from "./options.js";
import { type FitOutcome, heldOutFigures } from "./outcome.js";
import { classPricing, numberPricing } from "./pricing.js";
import { Tuner } from "./tuner.js";

/** The shares of the budget by which the greedy trees, and then all tuning, must be done. */
const GREEDY_SHARE = 0.35;
const TUNING_SHARE = 0.8;
/** After an interrupt, the chosen settings still get this long a search. */
const PARTING_MILLISECONDS = 300;
/** What is kept back for stopping the last search and checking its tree. */
const MARGIN_MILLISECONDS = { fixed: 80, perRow: 0.002 };

export async function fit(given: Dataset, options: FitOptions = {}): Promise<FitOutcome> {
  const started = performance.now();
  checkDataset(given, "fit");
  checkOptions(FIT_OPTIONS, options, ["signal", "onProgress"]);
  const dataset = withoutWeightlessRows(given, options);
  const rows = dataset.labels.length;
  if (rows < 2) throw new InputError(`${dataset.source}: one row is too few to cross-validate`);
  const { timeLimit = DEFAULT_SECONDS, seed, memory, signal, onProgress } = options;
  const { threads = Math.min(availableParallelism(), 64) } = options;
  const budget = 1000 * timeLimit - MARGIN_MILLISECONDS.fixed - MARGIN_MILLISECONDS.perRow * rows;
  const seconds = (): number => (performance.now() - started) / 1000;

  const loss = lossFor(dataset, options);
  const problem = {
    ...pickOptions(FIT_PROBLEM_OPTIONS, options),
    ...(loss === "squared" && { loss }),
  };
  const pricing = loss === "squared" ? numberPricing(dataset) : classPricing(dataset, problem);
  const penalties =
    problem.splitPenalty === undefined
      ? penaltiesFor(dataset, pricing, loss === "squared" ? "numbers" : "classes")
      : [problem.splitPenalty];
  const limits = { threads, seed, memory, signal };
  const onChange = (): void =>
    onProgress?.({
      stage: "tuning",
      seconds: seconds(),
      searches: tuner.searches,
      settings: tuner.choice,
    });
  const tuner: Tuner = new Tuner({ dataset, problem, pricing, penalties, limits, onChange });
  await tuner.openFolds(started + GREEDY_SHARE * budget);
  await tuner.search(started + Math.min(TUNING_SHARE * budget, budget - 2 * tuner.greedyTime));

  const { choice, trials, searches } = tuner;
  const figures = heldOutFigures(trials, tuner.folds, { ...problem, loss });
  const report = (progress: Progress): void => {
    const { cost, lowerBound } = progress;
    onProgress?.({
      stage: "solving",
      ...{ seconds: seconds(), searches, settings: choice, cost, lowerBound },
      // As in `solve`, the tree is restated only for a listener that reads it.
      get tree() {
        return progress.tree;
      },
    });
  };
  const solveWith = (settings: Partial<FitSettings>): Promise<Outcome> => {
    const left = Math.max(0, started + budget - performance.now());
    const parting = signal?.aborted ?? false;
    return solve(dataset, {
      ...{ ...problem, ...limits, ...settings },
      objective: "errors",
      timeLimit: Math.min(left, parting ? PARTING_MILLISECONDS : Infinity) / 1000,
      signal: parting ? undefined : signal,
      onProgress: report,
    });
  };
  let settings: Partial<FitSettings> = choice;
  let outcome = await solveWith(settings);
  if (outcome.status === "infeasible" && choice.maxDepth !== problem.maxDepth) {
    // "Infeasible" must hold for the user's limits, not just for the depth that was chosen.
    settings = { ...choice, maxDepth: problem.maxDepth };
    outcome = await solveWith(settings);
  }

  const interrupted = signal?.aborted ?? false;
  return {
    ...outcome,
    ...(interrupted && "reason" in outcome && { reason: "aborted" }),
    seconds: seconds(),
    statistics: { ...outcome.statistics, searches },
    // Why one depth gives a lone leaf would mislead, since many depths were tried.
    notes: [
      ...lossNotes(dataset, options),
      ...("tree" in outcome && outcome.splits === 0 ? [LONE_LEAF] : outcome.notes),
    ],
    ...{ loss, settings, ...figures, interrupted },
  };
}

const LONE_LEAF = "The tree is a single leaf: no larger one did clearly better on held-out rows.";
