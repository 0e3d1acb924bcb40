import { loadEncoding } from "../../encodings/registry.js";
import { proveBySat } from "../../src/engines/sat/prove.js";
import { checkSupport } from "../../src/engines/sat/question.js";
import { embeddedSolver } from "../../src/sat/solvers/embedded.js";
import { Scoreboard } from "../../src/support/scoreboard.js";

/** Runs the SAT engine in this thread with no greedy tree, and returns its scoreboard. */
export async function satBoard(task, options = {}) {
  const { solver = "minisat", incremental = true, maxsat = "linear", cardinality } = options;
  const encoding = await loadEncoding(options.encoding ?? "ordered");
  const board = new Scoreboard();
  await proveBySat({
    task,
    board,
    encoding,
    encodingOptions: checkSupport(encoding, task, options.encodingOptions),
    cardinality,
    incremental,
    maxsat,
    seed: 0,
    memoryBytes: 2 ** 30,
    newSolver: () => embeddedSolver(solver),
  });
  return board;
}
