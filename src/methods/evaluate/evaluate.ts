import { checkDataset } from "../../data/check-dataset.js";
import { type Dataset, selectRows } from "../../data/dataset.js";
import { LEARNERS } from "../models/evaluation.js";
import { contest } from "./contest.js";
import { checkEvaluation, type EvaluateOptions } from "./options.js";
import { type Evaluation, type EvaluationRun, summaryOf } from "./results.js";
import { foldSplits, holdOutSplit, type RowSplit } from "./splits.js";

export async function evaluate(dataset: Dataset, given: EvaluateOptions = {}): Promise<Evaluation> {
  checkDataset(dataset, "evaluate");
  checkEvaluation(given);
  const rows = withoutWeightlessRows(dataset);
  const options: EvaluateOptions =
    given.model === "boxes" ? LEARNERS.boxes.prepare(rows, given) : given;
  const { signal, onRun } = options;
  const runs: EvaluationRun[] = [];
  const notes = new Set<string>();
  for (const { repeat, fold, train, test } of splitsOf(rows, options)) {
    if (signal?.aborted) break;
    const parts = { train: selectRows(rows, train), test: selectRows(rows, test) };
    const { notes: said, ...verdict } = await contest(parts, options);
    // A fit that was cut short would drag the means down.
    if (signal?.aborted) break;
    const run = { repeat, fold, trainRows: train.length, testRows: test.length, ...verdict };
    const isFirstOfItsKind = runs.every(({ status }) => status !== run.status);
    if (isFirstOfItsKind || run.results.length > 0) for (const note of said) notes.add(note);
    runs.push(run);
    onRun?.(run);
  }
  return evaluationOf(runs, [...notes], signal?.aborted ?? false);
}

function withoutWeightlessRows(dataset: Dataset): Dataset {
  const kept = [...dataset.weights.keys()].filter((row) => dataset.weights[row] > 0);
  return kept.length === dataset.weights.length ? dataset : selectRows(dataset, kept);
}

function* splitsOf(
  dataset: Dataset,
  { folds = 5, holdOut, repeats = 1, seed = 0 }: EvaluateOptions,
): Generator<RowSplit & { repeat: number; fold: number }> {
  for (let repeat = 0; repeat < repeats; repeat++) {
    const splits =
      holdOut === undefined
        ? foldSplits(dataset, folds, seed + repeat)
        : [holdOutSplit(dataset, holdOut, seed + repeat)];
    for (const [fold, split] of splits.entries())
      yield { repeat: repeat + 1, fold: fold + 1, ...split };
  }
}

function evaluationOf(runs: EvaluationRun[], notes: string[], aborted: boolean): Evaluation {
  const scored = runs.filter(({ results }) => results.length > 0).length;
  let status: Evaluation["status"] = scored === runs.length && !aborted ? "complete" : "partial";
  if (scored === 0) {
    status =
      !aborted && runs.every((run) => run.status === "infeasible") ? "infeasible" : "unknown";
  } else if (scored < runs.length) {
    notes.push(
      `${runs.length - scored} of ${runs.length} runs gave no model; the means leave them out.`,
    );
  }
  if (aborted) notes.push("Interrupted: the means cover the finished runs.");
  return { status, ...(aborted && { reason: "aborted" }), summary: summaryOf(runs), runs, notes };
}
