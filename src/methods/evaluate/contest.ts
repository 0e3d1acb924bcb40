// One run: fits the model and its rivals on the training rows, and scores them on the test rows.
import type { Dataset } from "../../data/dataset.js";
import { BINARIZATION_OPTIONS } from "../../problem/binarize.js";
import { PROBLEM_OPTIONS, type Problem } from "../../problem/problem.js";
import { SOLVE_OPTIONS, type SolveOptions } from "../../run/options.js";
import { solve } from "../../run/solve.js";
import { sum } from "../../support/numbers.js";
import { pickOptions } from "../../support/option-table.js";
import { leavesFor } from "../../tree/route.js";
import { splitsOf, type Tree } from "../../tree/tree.js";
import { DIVERSE_OPTIONS } from "../diverse/options.js";
import { oneAgainstRest } from "../models/boxes/sides.js";
import { LEARNERS } from "../models/evaluation.js";
import { refuseOptions } from "../models/run.js";
import { PRUNE_OPTIONS } from "../prune/options.js";
import { pricesOf } from "../prune/prices.js";
import { prune } from "../prune/prune.js";
import { greedyBaseline } from "./baseline.js";
import type { EvaluateOptions } from "./options.js";
import { accuracies, type EvaluationRun, type MethodResult } from "./results.js";

interface Fit {
  readonly method: string;
  readonly optimal: boolean;
  readonly size: number;
  readonly seconds: number;
  readonly rocArea?: number;
  predict(rows: Dataset): string[];
}

export interface Rows {
  readonly train: Dataset;
  readonly test: Dataset;
}

export type Verdict = Pick<EvaluationRun, "status" | "results"> & { notes: readonly string[] };

export function contest(rows: Rows, options: EvaluateOptions): Promise<Verdict> {
  const { model } = options;
  return model === "rules" || model === "boxes"
    ? listContest(rows, options, model)
    : treeContest(rows, options);
}

async function treeContest(rows: Rows, options: EvaluateOptions): Promise<Verdict> {
  const { model = "tree", signal } = options;
  const fit = model === "tree" ? solve : (await import("../diverse/diverse.js")).diverse;
  const given = pickOptions<Omit<SolveOptions, "signal" | "onProgress">>(SOLVE_OPTIONS, options);
  const outcome = await fit(rows.train, {
    ...given,
    ...pickOptions(DIVERSE_OPTIONS, options),
    signal,
  });
  const { status, notes, seconds } = outcome;
  if (!("tree" in outcome) || signal?.aborted) return { status, notes, results: [] };

  const greedy = await greedyFits(rows, pickOptions(PROBLEM_OPTIONS, options), options);
  const own = treeFits(
    outcome.tree,
    { method: model, optimal: status === "optimal", seconds },
    options,
  );
  const results = [...own, ...greedy.fits].map((each) => resultOf(each, rows, options));
  return { status, results, notes: greedy.notes };
}

/** Limits on trees go to the greedy tree alone. What else the model cannot honour is refused. */
async function listContest(
  given: Rows,
  options: EvaluateOptions,
  method: "rules" | "boxes",
): Promise<Verdict> {
  const learner = LEARNERS[method];
  const { maxDepth, maxSplits, classWeight, positive, signal } = options;
  // These models always run on one thread.
  const met = ["maxDepth", "maxSplits", ...(options.threads === 1 ? ["threads"] : [])];
  const unmet = Object.keys(SOLVE_OPTIONS).filter(
    (key) => !(key in learner.options || met.includes(key)),
  );
  refuseOptions(options, unmet, `--model ${method}`);
  const own = { ...pickOptions<object>(learner.options, options), signal };
  const started = performance.now();
  const { status, size, predict } = await learner.fit(given.train, own);
  const seconds = secondsSince(started);
  const rocArea = await learner.rocArea?.(given.train, given.test, own);

  const relabelled = (rows: Dataset): Dataset =>
    positive === undefined ? rows : oneAgainstRest(rows, positive);
  const rows = { train: relabelled(given.train), test: relabelled(given.test) };
  const binarization = pickOptions(BINARIZATION_OPTIONS, options);
  const problem: Problem = {
    objective: "errors",
    maxDepth,
    maxSplits,
    classWeight,
    ...binarization,
  };
  const [greedy, ...pruned] = (await greedyFits(rows, problem, options)).fits;
  const greedyArea =
    positive === undefined ? undefined : await greedyRocArea(rows, problem, positive, signal);
  const optimal = status === "optimal";
  const fits = [
    { method, optimal, size, seconds, rocArea, predict },
    { ...greedy, rocArea: greedyArea },
    ...pruned,
  ];
  const results = fits.map((each) => resultOf(each, rows, options));
  return { status: optimal ? "optimal" : "feasible", results, notes: [] };
}

async function greedyFits(
  { train }: Rows,
  problem: Problem,
  options: EvaluateOptions,
): Promise<{ fits: Fit[]; notes: string[] }> {
  const started = performance.now();
  const { tree, breaksConstraints } = await greedyBaseline(
    train,
    problem,
    () => !!options.signal?.aborted,
  );
  return {
    fits: treeFits(
      tree,
      { method: "greedy", optimal: false, seconds: secondsSince(started) },
      options,
    ),
    notes: breaksConstraints
      ? ["A greedy tree breaks the constraints; it is scored as it is."]
      : [],
  };
}

/** Sweeps the weight of the negative class, as is done for boxes. */
async function greedyRocArea(
  { train, test }: Rows,
  problem: Problem,
  positive: string,
  signal?: AbortSignal,
): Promise<number> {
  const { NEGATIVE_WEIGHTS, rocHullArea, rocPoint } = await import("../models/boxes/hull.js");
  const points = [];
  for (const weight of NEGATIVE_WEIGHTS) {
    const classWeight = Object.fromEntries(
      train.classes.map((label) => [label, label === positive ? 1 : weight]),
    );
    const leaves = leavesFor(
      (await greedyBaseline(train, { ...problem, classWeight }, () => !!signal?.aborted)).tree,
      test,
    );
    points.push(rocPoint(test, positive, (row) => leaves[row].label === positive));
  }
  return rocHullArea(points);
}

function treeFits(
  tree: Tree,
  about: Pick<Fit, "method" | "optimal" | "seconds">,
  options: EvaluateOptions,
): Fit[] {
  const fitOf = (fitted: Tree): Pick<Fit, "size" | "predict"> => ({
    size: splitsOf(fitted.root),
    predict: (rows) => leavesFor(fitted, rows).map(({ label }) => label),
  });
  const plain = { ...about, ...fitOf(tree) };
  if (!options.prune) return [plain];
  const started = performance.now();
  const pruned = prune(tree, pickOptions(PRUNE_OPTIONS, options)).tree;
  const seconds = about.seconds + secondsSince(started);
  return [plain, { method: `${about.method}+prune`, optimal: false, seconds, ...fitOf(pruned) }];
}

function resultOf(fit: Fit, { train, test }: Rows, { costMatrix }: EvaluateOptions): MethodResult {
  const { method, optimal, size, seconds, rocArea = Number.NaN } = fit;
  const predicted = fit.predict(test);
  const prices = pricesOf(test, { costMatrix });
  const costs =
    prices &&
    predicted.map(
      (label, row) => prices[test.classes.indexOf(label)][test.labels[row]] * test.weights[row],
    );
  return {
    method,
    optimal,
    ...accuracies(test, predicted),
    trainAccuracy: accuracies(train, fit.predict(train)).accuracy,
    size,
    seconds,
    ...(costs && { meanCost: sum(costs) / sum(test.weights) }),
    ...(!Number.isNaN(rocArea) && { rocArea }),
  };
}

const secondsSince = (started: number): number => (performance.now() - started) / 1000;
