import type { Encoding, Question } from "../../../encodings/encoding.js";
import { proveBySat } from "../../engines/sat/prove.js";
import { checkSupport } from "../../engines/sat/question.js";
import { bruteForceScore } from "../../problem/brute-force.js";
import type { RankTree } from "../../problem/rank-tree.js";
import { candidateOf } from "../../problem/score.js";
import { prepareTask, type Task } from "../../problem/task.js";
import { buildWhole } from "../../run/export/build.js";
import { optimumQuestion } from "../../run/export/plan.js";
import { seedBoard } from "../../run/first-tree.js";
import { Assignment } from "../../sat/cnf/assignment.js";
import { Formula } from "../../sat/cnf/formula.js";
import { type Values, weightOf } from "../../sat/cnf/literal.js";
import { embeddedSolver } from "../../sat/solvers/embedded.js";
import { LiveFormula } from "../../sat/solvers/live-formula.js";
import { GrowingSum, minimiser } from "../../sat/solvers/maxsat.js";
import { range } from "../../support/numbers.js";
import { isBelow, type Score, Scoreboard } from "../../support/scoreboard.js";
import { type Case, datasetOf } from "./cases.js";

/** What goes wrong on the case, or undefined if nothing does. */
export async function faultOn(encoding: Encoding, given: Case): Promise<string | undefined> {
  const task = prepareTask(datasetOf(given), given.problem);
  const expected = bruteForceScore(task);
  const compared = (how: string, found: Score | undefined): string | undefined =>
    String(found) === String(expected)
      ? undefined
      : `${how} gives ${described(task, found)}, but brute force gives ${described(task, expected)}`;
  try {
    const options = checkSupport(encoding, task, given.encodingOptions);
    const fault = compared("solving", await bySolving(encoding, task, options, given.incremental));
    const exported = fault ? undefined : await byExport(encoding, task, options);
    return exported ? compared("the optimum of its WCNF", exported.score) : fault;
  } catch (error) {
    return error instanceof Error ? error.message : String(error);
  }
}

function described({ objective, scale }: Task, score: Score | undefined): string {
  if (!score) return "no tree";
  const [first, second] = score;
  if (objective === "size") return `${first} splits`;
  if (objective === "depth") return `depth ${first}`;
  return `${objective === "errors" ? `cost ${first / scale}` : `depth ${first}`} with ${second} splits`;
}

/** No greedy tree is offered, as it would hide an encoding that cannot express the optimum. */
async function bySolving(
  encoding: Encoding,
  task: Task,
  encodingOptions: Question["options"],
  incremental: boolean,
): Promise<Score | undefined> {
  const board = new Scoreboard<RankTree>();
  await proveBySat({
    task,
    board,
    encoding,
    encodingOptions,
    incremental,
    maxsat: "linear",
    seed: 0,
    memoryBytes: 2 ** 30,
    newSolver: () => embeddedSolver("cadical"),
  });
  return board.best?.score;
}

/** Solves the formula that `encode` would write. Undefined if the encoding offers none. */
async function byExport(
  encoding: Encoding,
  task: Task,
  options: Question["options"],
): Promise<{ score: Score | undefined } | undefined> {
  if (task.objective !== "depth" && !encoding.countsSplits) return undefined;
  const board = new Scoreboard<RankTree>();
  await seedBoard(task, board);
  const question = optimumQuestion(task, encoding, options, board.best);
  // A lone leaf is outside the encoding's duties.
  if (question.splits === 0 || (board.best && "label" in board.best.value)) return undefined;
  if (question.countLevels && !encoding.build(new Formula(), question).levels) return undefined;

  const live = new LiveFormula(await embeddedSolver("cadical"));
  try {
    Array.from(buildWhole(live.formula, encoding, question, true));
    const values = await leastModel(live);
    if (!values) return { score: undefined };
    const model = new Assignment(live.formula.names, values);
    const tree = encoding.decode(model, question, range(task.instance.rowCount));
    const [found, leaf] = [tree, { label: 0 }].map((each) => candidateOf(task, each)?.score);
    return { score: found && leaf && isBelow(leaf, found) ? leaf : found };
  } finally {
    live.solver.dispose();
  }
}

/** A model whose false soft clauses weigh least. */
export async function leastModel(live: LiveFormula): Promise<Values | undefined> {
  const search = minimiser(new GrowingSum(live, live.penalties), "linear");
  let best: Values | undefined;
  for (;;) {
    const next = await search.next(best ? weightOf(best, live.penalties) : Infinity);
    if (!next) return best;
    best = next;
  }
}
