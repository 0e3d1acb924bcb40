import type { FeatureSpec } from "../../../data/features.js";
import { assertWritable } from "../../../host/atomic-file.js";
import { extname } from "../../../host/paths.js";
import { packageVersion } from "../../../host/version.js";
import { type Exchange, type FormulaSize, writeExchange } from "../../../run/export/exchange.js";
import { vocabularyOf } from "../../../run/export/vocabulary.js";
import type { Formula } from "../../../sat/cnf/formula.js";
import { withoutPackingSuffix } from "../../../sat/cnf/output.js";
import { InputError } from "../../../support/errors.js";
import type { ModelRunOptions } from "../options.js";
import { type ModelOutcome, ModelRun } from "../run.js";
import type { ExportOptions } from "./options.js";
import { type ListProblem, loadForm } from "./problem.js";
import { longestList, type RankList, tidied } from "./task.js";

export interface EncodedModel extends FormulaSize {
  readonly file: string;
  /** The file beside it that decoding needs. It holds the data. */
  readonly decodingFile: string;
  /** The formula's optimum is the optimal `cost` times this. */
  readonly scale: number;
  readonly notes: readonly string[];
}

/** What the decoding file holds beside the data. */
export interface ListDetails {
  readonly options: object;
  readonly features: readonly FeatureSpec[];
  /** The score of a model that the formula is known to hold. */
  readonly known: number;
}

const WARM_START_SECONDS = 2;
const MOST_LITERALS = 2e9;

export async function exportList(
  problem: ListProblem<unknown>,
  path: string,
  options: ExportOptions & ModelRunOptions,
): Promise<EncodedModel> {
  if (extname(withoutPackingSuffix(path)).toLowerCase() !== ".wcnf") {
    throw new InputError(`${path}: the formula's name must end in .wcnf or .wcnf.gz`);
  }
  assertWritable(path);
  const { subject, dataset, task, scale } = problem;
  const { wcnf: dialect = "classic", annotate, signal, timeLimit = WARM_START_SECONDS } = options;
  const run = new ModelRun<RankList>({ ...options, timeLimit });
  await problem.warmStart(run);
  signal?.throwIfAborted();

  const [known] = run.board.upperBound;
  const positions = longestList(task, known);
  const form = await loadForm(subject);
  const estimate = form.estimateLiterals(task, positions);
  if (estimate > MOST_LITERALS) {
    throw new InputError(
      `the formula would hold about ${estimate.toPrecision(2)} literals, more than a solver can ` +
        "load; use --binarize or a higher penalty",
    );
  }
  const features = task.points.features.map(({ spec }) => spec);
  const details: ListDetails = { options: problem.options, features, known };
  function* build(formula: Formula): Generator<void> {
    yield* form.encode(formula, task, positions);
    formula.family("errors that no model avoids");
    formula.soft([], task.points.unavoidable);
  }
  const comments = [
    `treesat ${packageVersion()}: ${subject}, at most ${positions}; cost = optimum / ${scale}`,
  ];
  const about = { subject, dataset, details };
  const { softWeight, ...written } = await writeExchange(path, about, build, {
    dialect,
    comments,
    signal,
    annotate,
    vocabulary: annotate ? vocabularyOf(dataset, problem.instance) : undefined,
  });
  const notes =
    softWeight + 1 < 2 ** 31 ? [] : ["The weights pass 2^31, too much for some solvers."];
  return { ...written, scale, notes };
}

export async function decodeList<Figures>(
  problem: ListProblem<Figures>,
  { answer, details, size, source }: Exchange,
): Promise<ModelOutcome<Figures>> {
  if (!("model" in answer)) {
    throw new InputError(
      answer.status === "unknown"
        ? `${source}: the solver gave up without a model, so there is nothing to decode`
        : `${source}: it claims that there is no model, but the formula always has one`,
    );
  }
  const { task, subject } = problem;
  const run = new ModelRun<RankList>();
  const decoded = tidied(task, (await loadForm(subject)).decode(answer.model, task));
  const best = Math.min(decoded.score[0], (details as ListDetails).known);
  if (answer.status === "optimum" && best < answer.cost) {
    throw new InputError(
      `${source}: it claims the optimum ${answer.cost}, but the formula has a model of cost ${best}`,
    );
  }
  run.board.record({ ...size });
  run.board.offer(decoded);
  run.board.raise([answer.status === "optimum" ? answer.cost : task.points.unavoidable, 0]);
  return run.outcome(problem);
}
