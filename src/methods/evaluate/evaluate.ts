import { citeSome } from "../../data/cells.js";
import { checkDataset } from "../../data/check-dataset.js";
import { type Dataset, selectRows } from "../../data/dataset.js";
import { availableParallelism } from "../../host/machine.js";
import { withoutWeightlessRows } from "../../problem/weights.js";
import { range } from "../../support/numbers.js";
import { LEARNERS } from "../models/evaluation.js";
import { contest } from "./contest.js";
import { type EvaluateGrid, type Protocol, type Variant, variantsOf } from "./options.js";
import { type Evaluation, type EvaluationRun, summaryOf, type Verdict } from "./results.js";
import { foldSplits, holdOutSplit, type RowSplit } from "./splits.js";

interface PlannedRun extends RowSplit {
  readonly variant: Variant;
  readonly repeat: number;
  readonly fold: number;
}

interface FinishedRun extends Verdict {
  readonly variant: Variant;
  readonly run: EvaluationRun;
}

/** How many times `evaluate` will call `onRun`. */
export function runCount(grid: EvaluateGrid): number {
  const { folds = 5, holdOut, repeats = 1 } = grid;
  return variantsOf(grid).length * repeats * (holdOut === undefined ? folds : 1);
}

export async function evaluate(given: Dataset, grid: EvaluateGrid = {}): Promise<Evaluation> {
  checkDataset(given, "evaluate");
  const variants = variantsOf(grid);
  const dataset = withoutWeightlessRows(given, variants[0].options);
  const { signal, onRun, threads = Math.min(availableParallelism(), 64) } = grid;
  const atOnce = Math.min(threads, runCount(grid));
  const failure = new AbortController();
  const stop = signal ? AbortSignal.any([signal, failure.signal]) : failure.signal;
  const shared = { threads: Math.floor(threads / atOnce), signal: stop };

  const queue = plannedRuns(dataset, variants, grid);
  const ended: FinishedRun[] = [];
  let [begun, reported] = [0, 0];
  const work = async (): Promise<void> => {
    while (!stop.aborted) {
      const { done, value } = queue.next();
      if (done) return;
      const position = begun++;
      const finished = await perform(dataset, value, shared);
      // A fit that was cut short would drag the means down.
      if (!stop.aborted) ended[position] = finished;
      while (ended[reported] && !stop.aborted) {
        const { run } = ended[reported++];
        onRun?.(run);
      }
    }
  };
  await Promise.all(range(atOnce).map(() => work().catch((error) => failure.abort(error))));
  failure.signal.throwIfAborted();
  return evaluationOf(dataset, ended.slice(0, reported), signal?.aborted ?? false);
}

/** Every variant meets the same splits. */
function* plannedRuns(
  dataset: Dataset,
  variants: readonly Variant[],
  { folds = 5, holdOut, repeats = 1, seed = 0 }: Protocol & { readonly seed?: number },
): Generator<PlannedRun, undefined> {
  for (const variant of variants) {
    for (let repeat = 0; repeat < repeats; repeat++) {
      const splits =
        holdOut === undefined
          ? foldSplits(dataset, folds, seed + repeat)
          : [holdOutSplit(dataset, holdOut, seed + repeat)];
      for (const [fold, split] of splits.entries()) {
        yield { variant, repeat: repeat + 1, fold: fold + 1, ...split };
      }
    }
  }
}

async function perform(
  dataset: Dataset,
  { variant, repeat, fold, train, test }: PlannedRun,
  shared: { readonly threads: number; readonly signal: AbortSignal },
): Promise<FinishedRun> {
  const { settings, options } = variant;
  const prepared = options.model === "boxes" ? LEARNERS.boxes.prepare(dataset, options) : options;
  const rows = { train: selectRows(dataset, train), test: selectRows(dataset, test) };
  const verdict = await contest(rows, { ...prepared, ...shared });
  const run = {
    ...(settings && { settings }),
    ...{ repeat, fold, trainRows: train.length, testRows: test.length },
    status: verdict.status,
    results: verdict.scored.map(({ result }) => result),
  };
  return { ...verdict, variant, run };
}

function evaluationOf(dataset: Dataset, finished: FinishedRun[], aborted: boolean): Evaluation {
  const runs = finished.map(({ run }) => run);
  const summary = [...new Set(finished.map(({ variant }) => variant))].flatMap((variant) => {
    const { settings } = variant;
    const scored = finished.flatMap((each) => (each.variant === variant ? each.scored : []));
    return summaryOf(scored).map((each) => ({ ...(settings && { settings }), ...each }));
  });
  const scored = runs.filter(({ results }) => results.length > 0).length;
  let status: Evaluation["status"] = scored === runs.length && !aborted ? "complete" : "partial";
  if (scored === 0) {
    const proven = !aborted && runs.every((run) => run.status === "infeasible");
    status = proven ? "infeasible" : "unknown";
  }
  const notes = [...notesOfRuns(finished), ...untestedNotes(dataset, finished)];
  if (scored > 0 && scored < runs.length) {
    notes.push(
      `${runs.length - scored} of ${runs.length} runs gave no model; the means leave them out.`,
    );
  }
  // With no finished run there are no means, and the status says it all.
  if (aborted && scored > 0) notes.push("Interrupted: the means cover the finished runs.");
  return { status, ...(aborted && { reason: "aborted" }), summary, runs, notes };
}

/** Of the runs without a model, the first of each status speaks for the others. */
function notesOfRuns(finished: readonly FinishedRun[]): Set<string> {
  const speaks = ({ status, scored }: FinishedRun, at: number): boolean =>
    scored.length > 0 || finished.findIndex((other) => other.status === status) === at;
  return new Set(finished.filter(speaks).flatMap(({ notes }) => notes));
}

function untestedNotes({ classes }: Dataset, finished: readonly FinishedRun[]): string[] {
  const tallies = finished.flatMap(({ scored }) => scored[0]?.tally ?? []);
  // Boxes have two sides in place of the classes.
  if (tallies[0]?.totals.length !== classes.length || finished[0].variant.options.model === "boxes")
    return [];
  const untested = classes.filter((_, label) => tallies.every(({ totals }) => totals[label] === 0));
  if (untested.length === 0) return [];
  return [`The balanced accuracy leaves out ${citeSome(untested)}, which no test row holds.`];
}
