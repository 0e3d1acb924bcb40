import type { Encoding, Question } from "../../../encodings/encoding.js";
import { DEFAULT_ENCODING, isBuiltIn, loadEncoding } from "../../../encodings/registry.js";
import { checkDataset } from "../../data/check-dataset.js";
import type { Dataset } from "../../data/dataset.js";
import { checkSupport, describeSize } from "../../engines/sat/question.js";
import { assertWritable } from "../../host/atomic-file.js";
import { statfsSync } from "../../host/files.js";
import { dirname, extname, resolve } from "../../host/paths.js";
import { supervise } from "../../host/threads/supervise.js";
import { packageVersion } from "../../host/version.js";
import { checkEngine, engineFor } from "../../problem/engines.js";
import { objectiveOf, type Problem } from "../../problem/problem.js";
import type { RankTree } from "../../problem/rank-tree.js";
import type { Candidate } from "../../problem/score.js";
import { prepareTask, type Task } from "../../problem/task.js";
import { withoutWeightlessRows } from "../../problem/weights.js";
import type { Dialect } from "../../sat/cnf/dimacs-writer.js";
import type { FamilySize, FormulaSize } from "../../sat/cnf/families.js";
import { type Build, buildInto, type WriteOptions } from "../../sat/cnf/formula-file.js";
import { withoutPackingSuffix } from "../../sat/cnf/output.js";
import { DISCARD } from "../../sat/cnf/sink.js";
import { checkArgument, PATH } from "../../support/arguments.js";
import { InputError } from "../../support/errors.js";
import { checkOptions } from "../../support/option-table.js";
import { Scoreboard } from "../../support/scoreboard.js";
import { seedBoard } from "../first-tree.js";
import { problemOf } from "../sat-plan.js";
import { planSearch } from "../search-plan.js";
import { buildWhole } from "./build.js";
import type { TreeDetails } from "./details.js";
import { type About, exchangeInMemory, type FormulaText, writeExchange } from "./exchange.js";
import { ENCODE_OPTIONS, type EncodeOptions } from "./options.js";
import { existenceQuestion, MOST_LITERALS, optimumQuestion } from "./plan.js";
import { vocabularyOf } from "./vocabulary.js";

interface Described extends FormulaSize {
  readonly families: readonly FamilySize[];
  readonly encoding: string;
  /** The formula holds the trees within this depth and this many splits. */
  readonly depth: number;
  readonly splits: number;
  readonly notes: readonly string[];
}

export interface Encoded extends Described {
  readonly file: string;
  /** The file that `decode` needs, or "" if none was written. It holds the data. */
  readonly decodingFile: string;
}

export interface EncodedText extends Described, FormulaText {}

const PRESOLVE_MILLISECONDS = 1000;
const TEXT_BYTES_PER_LITERAL = 8;

/**
 * Writes a `.cnf` that asks if a tree exists within the limits, or a `.wcnf` for the optimum.
 * Either may end in `.gz`, and the path `-` is standard output.
 */
export async function encode(
  dataset: Dataset,
  path: string,
  options: EncodeOptions = {},
): Promise<Encoded> {
  checkArguments("encode", dataset, options);
  checkArgument("encode", "path", path, PATH);
  const dialect = path === "-" ? dialectAskedFor(options) : dialectOfFile(path, options);
  if (options.decodingFile && resolve(options.decodingFile) === resolve(path)) {
    throw new InputError(`${path}: it cannot be both the formula and --decoding-file`);
  }
  if (path !== "-") assertWritable(path);
  const disk =
    path === "-" || withoutPackingSuffix(path) !== path ? undefined : statfsSync(dirname(path));
  const room = disk ? disk.bavail * disk.bsize : Infinity;
  return exportTree(dataset, options, dialect, room, (about, build, how) =>
    writeExchange(path, about, build, how),
  );
}

/** As `encode`, but to memory. The result can be passed to `decode` in place of a path. */
export async function encodeText(
  dataset: Dataset,
  options: EncodeOptions = {},
): Promise<EncodedText> {
  checkArguments("encodeText", dataset, options);
  if (options.decodingFile !== undefined) {
    throw new InputError("encodeText writes no file, so --decoding-file does not apply");
  }
  return exportTree(dataset, options, dialectAskedFor(options), Infinity, exchangeInMemory);
}

function checkArguments(caller: string, dataset: Dataset, options: EncodeOptions): void {
  checkDataset(dataset, caller);
  checkOptions(ENCODE_OPTIONS, options, ["signal"]);
}

const dialectAskedFor = (options: EncodeOptions): Dialect =>
  options.wcnf ?? (objectiveOf(options) === "errors" ? "classic" : "cnf");

function dialectOfFile(path: string, { wcnf, cubes }: EncodeOptions): Dialect {
  const extension = extname(withoutPackingSuffix(path)).toLowerCase();
  if (extension === ".wcnf") return wcnf ?? "classic";
  if (extension === ".icnf" && !cubes) throw new InputError(`${path}: an .icnf file needs --cubes`);
  if (extension !== ".cnf" && extension !== ".icnf") {
    throw new InputError(
      `${path}: a formula's name must end in .cnf or .wcnf, with or without .gz`,
    );
  }
  if (wcnf) throw new InputError(`${path}: --wcnf needs a .wcnf file`);
  return "cnf";
}

async function exportTree<Written extends { readonly softWeight: number }>(
  given: Dataset,
  options: EncodeOptions,
  dialect: Dialect,
  freeBytes: number,
  write: (about: About, build: Build, how: WriteOptions & { dialect: Dialect }) => Promise<Written>,
): Promise<
  Omit<Written, "softWeight"> & Pick<Described, "encoding" | "depth" | "splits" | "notes">
> {
  const { dataset, encoding, question, known, build } = await plan(
    given,
    options,
    dialect !== "cnf",
  );
  refuseIfTooLarge(encoding, question, freeBytes);

  const { task, instance, objective, ...stored } = question;
  const details: TreeDetails = {
    encoding: encoding.name,
    builtIn: options.encoding === undefined || isBuiltIn(String(options.encoding)),
    problem: task.problem,
    features: instance.features.map(({ spec }) => spec),
    question: stored,
    ties: "class-order",
    knownScore: known?.score,
  };
  const { depth, splits } = question;
  const comments = [
    `treesat ${packageVersion()}: ${encoding.name}, ${objective}, depth <= ${depth}, splits <= ${splits}`,
  ];
  const about = { subject: "tree", dataset, details };
  const { softWeight, ...written } = await write(about, build, {
    ...options,
    dialect,
    comments,
    vocabulary: options.annotate ? vocabularyOf(dataset, instance) : undefined,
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
export async function countFormula(
  dataset: Dataset,
  options: EncodeOptions = {},
): Promise<FormulaSize & Pick<Described, "families">> {
  checkArguments("countFormula", dataset, options);
  const { countsSplits } = await loadEncoding(options.encoding ?? DEFAULT_ENCODING);
  const { encoding, question, build } = await plan(
    dataset,
    options,
    countsSplits || options.objective === "depth",
  );
  refuseIfTooLarge(encoding, question, Infinity);
  const { size, families } = await buildInto(DISCARD, build, options);
  return { variables: size.variables, clauses: size.clauses, literals: size.literals, families };
}

async function plan(
  given: Dataset,
  options: EncodeOptions,
  minimise: boolean,
): Promise<{
  dataset: Dataset;
  encoding: Encoding;
  question: Question;
  known?: Candidate;
  build: Build;
}> {
  const encoding = await loadEncoding(options.encoding ?? DEFAULT_ENCODING);
  if (minimise && options.cubes) {
    throw new InputError("--cubes needs a formula without soft clauses, in a .icnf or .cnf file");
  }
  const dataset = withoutWeightlessRows(given, options);
  const problem = await problemOf(given, options);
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
    dataset,
    encoding,
    question,
    known,
    build: (formula) => buildWhole(formula, encoding, question, minimise, attacked, options.cubes),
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
