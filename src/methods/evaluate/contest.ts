// One run: fits the model and its rivals on the training rows, and scores them on the test rows.
import type { Dataset } from "../../data/dataset.js";
import { BINARIZATION_OPTIONS } from "../../problem/binarize.js";
import type { Outcome } from "../../problem/outcome.js";
import { PROBLEM_OPTIONS, type Problem } from "../../problem/problem.js";
import { SOLVE_OPTIONS } from "../../run/options.js";
import { solve } from "../../run/solve.js";
import { pickOptions } from "../../support/option-table.js";
import { leavesFor } from "../../tree/route.js";
import { splitsOf, type Tree } from "../../tree/tree.js";
import { DIVERSE_OPTIONS } from "../diverse/options.js";
import { FIT_OPTIONS } from "../fit/options.js";
import { oneAgainstRest } from "../models/boxes/sides.js";
import { LEARNERS } from "../models/evaluation.js";
import { refuseOptions } from "../models/run.js";
import { PRUNE_OPTIONS } from "../prune/options.js";
import { prune } from "../prune/prune.js";
import { greedyBaseline } from "./baseline.js";
import { type EvaluateOptions, isDensity } from "./options.js";
import type { Verdict } from "./results.js";
import { type Fit, type Rows, scoreFit } from "./score-fit.js";

export async function contest(rows: Rows, options: EvaluateOptions): Promise<Verdict> {
  const { model } = options;
  if (isDensity(model))
    return (await import("./densities.js")).densityContest(rows, options, model);
  if (model === "rules" || model === "boxes") return listContest(rows, options, model);
  return treeContest(rows, options);
}

/** The model's outcome, and the problem that the greedy tree is to face. */
async function fitTree(train: Dataset, options: EvaluateOptions): Promise<[Outcome, Problem]> {
  const { model, signal } = options;
  const problem = pickOptions(PROBLEM_OPTIONS, options);
  if (model === "fit") {
    const unmet = Object.keys(SOLVE_OPTIONS).filter((key) => !(key in FIT_OPTIONS));
    refuseOptions(options, unmet, "--model fit");
    const { fit } = await import("../fit/fit.js");
    // Left to itself, `fit` could take one fold's labels for classes and another's for numbers.
    const { loss = "errors" } = options;
    const outcome = await fit(train, {
      ...pickOptions<object>(FIT_OPTIONS, options),
      loss,
      signal,
    });
    return [outcome, { ...problem, ...outcome.settings, objective: "errors" }];
  }
  const given = { ...pickOptions<object>(SOLVE_OPTIONS, options), signal };
  if (model !== "diverse") return [await solve(train, given), problem];
  const { diverse } = await import("../diverse/diverse.js");
  return [await diverse(train, { ...given, ...pickOptions(DIVERSE_OPTIONS, options) }), problem];
}

async function treeContest(rows: Rows, options: EvaluateOptions): Promise<Verdict> {
  const { model = "tree", signal } = options;
  const [outcome, problem] = await fitTree(rows.train, options);
  const { status, notes, seconds } = outcome;
  if (!("tree" in outcome) || signal?.aborted) return { status, notes, scored: [] };

  const greedy = await greedyFits(rows, problem, options);
  const own = treeFits(
    outcome.tree,
    { method: model, optimal: status === "optimal", seconds },
    options,
  );
  const scored = [...own, ...greedy.fits].map((each) => scoreFit(each, rows, options));
  return { status, scored, notes: greedy.notes };
}

/** Limits on trees go to the greedy tree alone. What else the model cannot honour is refused. */
async function listContest(
  given: Rows,
  options: EvaluateOptions,
  method: "rules" | "boxes",
): Promise<Verdict> {
  const learner = LEARNERS[method];
  const { maxDepth, maxSplits, classWeight, positive, signal } = options;
  // These models run on one thread each, so threads serve to fit several at once.
  const met = ["maxDepth", "maxSplits", "threads"];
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
  const scored = fits.map((each) => scoreFit(each, rows, options));
  return { status: optimal ? "optimal" : "feasible", scored, notes: [] };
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

const secondsSince = (started: number): number => (performance.now() - started) / 1000;
