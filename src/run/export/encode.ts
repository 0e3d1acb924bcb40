import type { Encoding, Question } from "../../../encodings/encoding.js";
import { DEFAULT_ENCODING, isBuiltIn, loadEncoding } from "../../../encodings/registry.js";
import { checkDataset } from "../../data/check-dataset.js";
import type { Dataset } from "../../data/dataset.js";
import { checkSupport, describeSize } from "../../engines/sat/question.js";
import { assertWritable } from "../../host/atomic-file.js";
import { statfsSync } from "../../host/files.js";
import { dirname, extname } from "../../host/paths.js";
import { supervise } from "../../host/threads/supervise.js";
import { packageVersion } from "../../host/version.js";
import { checkEngine, engineFor } from "../../problem/engines.js";
import { objectiveOf, PROBLEM_OPTIONS, type Problem } from "../../problem/problem.js";
import type { RankTree } from "../../problem/rank-tree.js";
import type { Candidate } from "../../problem/score.js";
import { prepareTask, type Task } from "../../problem/task.js";
import { type Build, buildInto } from "../../sat/cnf/formula-file.js";
import { DISCARD } from "../../sat/cnf/sink.js";
import { InputError } from "../../support/errors.js";
import { checkOptions, pickOptions } from "../../support/option-table.js";
import { Scoreboard } from "../../support/scoreboard.js";
import { seedBoard } from "../first-tree.js";
import { planSearch } from "../search-plan.js";
import { buildWhole } from "./build.js";
import type { TreeDetails } from "./details.js";
import { type FormulaSize, writeExchange } from "./exchange.js";
import { ENCODE_OPTIONS, type EncodeOptions } from "./options.js";
import { existenceQuestion, MOST_LITERALS, optimumQuestion } from "./plan.js";

export interface Encoded extends FormulaSize {
  readonly file: string;
  /** The file beside it that `decode` needs. It holds the data. */
  readonly decodingFile: string;
  readonly encoding: string;
  /** The formula holds the trees within this depth and this many splits. */
  readonly depth: number;
  readonly splits: number;
  readonly notes: readonly string[];
}

const PRESOLVE_MILLISECONDS = 1000;
const TEXT_BYTES_PER_LITERAL = 8;

/** Writes a `.cnf` that asks if a tree exists within the limits, or a `.wcnf` for the optimum. */
export async function encode(
  dataset: Dataset,
  path: string,
  options: EncodeOptions = {},
): Promise<Encoded> {
  const extension = extname(String(path)).toLowerCase();
  if (extension !== ".cnf" && extension !== ".wcnf") {
    throw new InputError(`${path}: a formula's name must end in .cnf or .wcnf`);
  }
  if (extension === ".cnf" && options.wcnf)
    throw new InputError(`${path}: --wcnf needs a .wcnf file`);
  assertWritable(path);
  const dialect = extension === ".cnf" ? "cnf" : (options.wcnf ?? "classic");
  const { encoding, question, known, build } = await plan(dataset, options, dialect !== "cnf");
  const disk = statfsSync(dirname(path));
  refuseIfTooLarge(encoding, question, disk.bavail * disk.bsize);

  const { task, instance, objective, ...stored } = question;
  const details: TreeDetails = {
    encoding: encoding.name,
    builtIn: options.encoding === undefined || isBuiltIn(String(options.encoding)),
    problem: task.problem,
    features: instance.features.map(({ spec }) => spec),
    question: stored,
    knownScore: known?.score,
  };
  const { depth, splits } = question;
  const comments = [
    `treesat ${packageVersion()}: ${encoding.name}, ${objective}, depth <= ${depth}, splits <= ${splits}`,
  ];
  const about = { subject: "tree", dataset, details };
  const { softWeight, ...written } = await writeExchange(path, about, build, {
    ...options,
    dialect,
    comments,
  });

  const notes: string[] = [];
  if (dialect === "cnf" && (depth < task.maxDepth || splits < task.maxSplits)) {
    notes.push(
      "The limits are those of a known tree; set narrower --max-depth or --max-splits to ask about others.",
    );
  }
  if (task.terms?.shifts) {
    notes.push(
      "The formula holds only some of the adversary's moves, so its optimum is a lower bound.",
    );
  }
  if (softWeight + 1 >= 2 ** 31) {
    notes.push("The soft weights pass 2^31, which clasp and Z3 cannot read correctly.");
  }
  return { ...written, encoding: encoding.name, depth, splits, notes };
}

/** Counts the formula with every row: the WCNF if the encoding has one, else the CNF. */
export async function formulaSize(
  dataset: Dataset,
  options: EncodeOptions = {},
): Promise<FormulaSize> {
  const { countsSplits } = await loadEncoding(options.encoding ?? DEFAULT_ENCODING);
  const { encoding, question, build } = await plan(
    dataset,
    options,
    countsSplits || options.objective === "depth",
  );
  refuseIfTooLarge(encoding, question, Infinity);
  const { variables, clauses, literals } = (await buildInto(DISCARD, build, options)).size;
  return { variables, clauses, literals };
}

async function plan(
  dataset: Dataset,
  options: EncodeOptions,
  minimise: boolean,
): Promise<{ encoding: Encoding; question: Question; known?: Candidate; build: Build }> {
  checkDataset(dataset, "encode");
  checkOptions(ENCODE_OPTIONS, options, ["signal"]);
  const encoding = await loadEncoding(options.encoding ?? DEFAULT_ENCODING);
  const problem = pickOptions(PROBLEM_OPTIONS, options);
  const task = prepareTask(dataset, minimise ? problem : forExistence(problem, encoding));
  checkEngine(task, "sat");
  const encodingOptions = checkSupport(encoding, task, options.encodingOptions);
  const known = await knownTree(task, options);
  const question = (minimise ? optimumQuestion : existenceQuestion)(
    task,
    encoding,
    encodingOptions,
    known,
  );
  const attacked = await treesToAttack(task, known, options);
  return {
    encoding,
    question,
    known,
    build: (formula) => buildWhole(formula, encoding, question, minimise, attacked),
  };
}

/** CNF minimises nothing, so an encoding that serves only `depth` need not be told so. */
function forExistence(problem: Problem, { objectives }: Encoding): Problem {
  const implied =
    !problem.objective &&
    objectiveOf(problem) === "size" &&
    !objectives.includes("size") &&
    objectives.includes("depth");
  return implied ? { ...problem, objective: "depth" } : problem;
}

async function knownTree(
  task: Task,
  { presolve = true, signal }: EncodeOptions,
): Promise<Candidate | undefined> {
  const board = new Scoreboard<RankTree>();
  await seedBoard(task, board, () => signal?.aborted ?? false);
  if (presolve && engineFor(task) !== "sat") {
    const deadline = performance.now() + PRESOLVE_MILLISECONDS;
    await supervise({
      board,
      jobs: await planSearch(task, { threads: 1, memory: 64 }),
      deadline,
      signal,
    });
  }
  signal?.throwIfAborted();
  return board.best;
}

/** For a robust tree: the trees whose worst shifts the formula must hold. */
async function treesToAttack(
  task: Task,
  known: Candidate | undefined,
  { presolve = true, signal }: EncodeOptions,
): Promise<readonly RankTree[]> {
  if (!task.terms?.shifts) return [];
  const { scenarioTrees } = await import("../../engines/sat/scenarios.js");
  return scenarioTrees({ task, known }, presolve ? PRESOLVE_MILLISECONDS : 0, signal);
}

function refuseIfTooLarge(encoding: Encoding, question: Question, freeBytes: number): void {
  if (question.splits === 0) return;
  const literals = encoding.estimateLiterals?.(question, question.instance.rowCount) ?? 0;
  const bytes = literals * TEXT_BYTES_PER_LITERAL;
  if (literals <= MOST_LITERALS && bytes <= freeBytes) return;
  const obstacle = literals <= MOST_LITERALS ? "the disk has room for" : "a solver can load";
  throw new InputError(
    `${describeSize(encoding, question, literals, bytes)}, more than ${obstacle}; lower --max-depth or --max-splits`,
  );
}
