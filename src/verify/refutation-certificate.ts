// Checks a certificate whose proof refutes the CNF "a strictly better tree exists".
import { type Dataset, valueAt } from "../data/dataset.js";
import { passes } from "../data/test.js";
import type { Instance } from "../problem/instance.js";
import type { Problem } from "../problem/problem.js";
import type { RankTree } from "../problem/rank-tree.js";
import { costOf, scoreOf } from "../problem/score.js";
import { prepareTask, type Task } from "../problem/task.js";
import { verifiedFigures } from "../problem/verify.js";
import { CARDINALITY_METHODS } from "../sat/cnf/formula.js";
import type { ClauseList } from "../sat/cnf/sink.js";
import { checkProof } from "../sat/proof/check.js";
import type { ByteSink } from "../sat/proof/number-writer.js";
import { InfeasibleError, InputError, VerificationError } from "../support/errors.js";
import { IMPOSSIBLE, OutOfMemory, type Score } from "../support/scoreboard.js";
import { isFields } from "../tree/check.js";
import type { TreeNode } from "../tree/tree.js";
import { type Header, sealOf } from "./certificate.js";
import { betterTreeFormula, builtInName, digestOf, FORMULA_PROBLEM_KEYS } from "./formula.js";
import { printable } from "./statement.js";

export interface RefutationChecking {
  readonly name: string;
  readonly signal?: AbortSignal;
  /** Whether `writeLrat` is wanted. */
  readonly trim: boolean;
  /** For a refutation that has to be found again. */
  readonly timeLimit: number;
}

export interface CheckedRefutation {
  readonly cnf: ClauseList;
  /** Of the stored proof. Absent if the encoding has changed, so that a new one was found. */
  readonly lemmas?: number;
  writeLrat?(sink: ByteSink): void;
}

export async function checkRefutation(
  header: Header,
  proof: Uint8Array,
  dataset: Dataset,
  checking: RefutationChecking,
): Promise<CheckedRefutation> {
  const { name, signal, trim } = checking;
  const inHeader = (error: unknown): never => {
    const kinds = [InputError, VerificationError, OutOfMemory, RangeError];
    if (!kinds.some((kind) => error instanceof kind)) throw error;
    throw new InputError(`${name}: line 1: ${printable((error as Error).message)}`);
  };
  const cnf = await formulaOf(header, dataset, signal).catch(inHeader);
  if (digestOf(cnf) !== header.formula?.sha256) {
    return { cnf, writeLrat: await refuteAfresh(cnf, checking).catch(inHeader) };
  }
  const { lemmas, writeLrat } = await checkProof(cnf, proof, {
    name,
    signal,
    trim,
    linesBefore: 1,
  });
  return { cnf, lemmas, writeLrat };
}

async function formulaOf(
  header: Header,
  dataset: Dataset,
  signal?: AbortSignal,
): Promise<ClauseList> {
  const { problem, formula, tree, status, lowerBound } = header;
  const { cardinality, encodingOptions = {} } = formula ?? {};
  const knowsMethod = [undefined, ...CARDINALITY_METHODS].some((each) => each === cardinality);
  if (!isFields(formula) || !knowsMethod || !isFields(encodingOptions)) {
    throw new InputError('"formula" is malformed');
  }
  builtInName(formula.encoding);
  if (header.seal !== sealOf(header))
    throw new InputError('it is damaged: its "seal" does not fit');
  const unknown = Object.keys(problem).find((key) => !FORMULA_PROBLEM_KEYS.includes(key));
  if (unknown !== undefined) {
    throw new InputError(`no formula states a "problem" with ${JSON.stringify(unknown)}`);
  }
  if (status !== (tree ? "optimal" : "infeasible")) {
    throw new InputError('a refutation proves "optimal" with a tree, or "infeasible" without');
  }

  const task = taskOf(dataset, problem);
  let score = IMPOSSIBLE;
  if (tree) {
    if (!task) throw new InputError("it has a tree, but no tree is pure");
    score = scoreOfTree(dataset, task, tree.root);
    const cost = costOf(task, score);
    if (cost !== lowerBound) throw new InputError(`the tree costs ${cost}, not ${lowerBound}`);
  }
  return betterTreeFormula(task, score, formula, signal);
}

/** Undefined where rows that no test tells apart rule out every tree. */
function taskOf(dataset: Dataset, problem: Problem): Task | undefined {
  try {
    return prepareTask(dataset, problem);
  } catch (error) {
    if (error instanceof InfeasibleError) return undefined;
    throw error;
  }
}

function scoreOfTree(dataset: Dataset, task: Task, root: TreeNode): Score {
  const { instance } = task;
  const rows = Array.from(dataset.labels.keys());
  const value = rankTreeOf(dataset, instance, root, rows);
  const score = scoreOf(task, value);
  if (!score) throw new InputError("the tree does not meet the problem's limits and constraints");
  // A second opinion, from code that reads the rows themselves.
  verifiedFigures(dataset, task, { value, score });
  return score;
}

/** The tree that parts the rows in the same way with the instance's tests. */
function rankTreeOf(
  dataset: Dataset,
  instance: Instance,
  node: TreeNode,
  rows: number[],
): RankTree {
  if (node.kind === "leaf") {
    const label = dataset.classes.indexOf(node.label);
    if (label < 0) throw new InputError("the tree has a class that the data lacks");
    return { label };
  }
  for (const [feature, { spec, ranks }] of instance.features.entries()) {
    const column = dataset.columns[spec.column];
    if (column.name !== node.test.column) continue;
    const yes = rows.filter((row) => passes(node.test, valueAt(column, row)));
    const no = rows.filter((row) => !passes(node.test, valueAt(column, row)));
    const rankOf = (row: number): number => ranks[instance.mergedInto[row]];
    const cut = yes.reduce((most, row) => Math.max(most, rankOf(row)), -1);
    if (cut < 0 || no.length === 0 || no.some((row) => rankOf(row) <= cut)) continue;
    const below = (side: TreeNode, reached: number[]): RankTree =>
      rankTreeOf(dataset, instance, side, reached);
    return { feature, cut, yes: below(node.yes, yes), no: below(node.no, no) };
  }
  throw new InputError("the tree has a test that is not among those in question");
}

/**
 * A stored proof fits only the clauses of the release that wrote it, and stored clauses could be
 * anything. So once the encoding has changed, the claim stands only if today's CNF is refuted.
 */
async function refuteAfresh(
  cnf: ClauseList,
  { signal, timeLimit, trim }: RefutationChecking,
): Promise<CheckedRefutation["writeLrat"]> {
  const { signalWithin, solveWithProof } = await import("../sat/proof/logging.js");
  const stop = signalWithin(1000 * timeLimit, signal);
  const verdict = await solveWithProof(cnf, { signal: stop, lrat: trim }).catch((error) => {
    if (!stop.aborted || signal?.aborted) throw error;
    throw new InputError(
      "its proof is for other clauses than this release writes, and no new one was found in " +
        `${timeLimit} s; raise --time-limit`,
    );
  });
  if (verdict.satisfiable) throw new InputError("its claim is false: a better tree exists");
  return verdict.write;
}
