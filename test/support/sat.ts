import { loadEncoding } from "../../encodings/registry.js";
import { proveBySat } from "../../src/engines/sat/prove.js";
import { checkSupport } from "../../src/engines/sat/question.js";
import { embeddedSolver } from "../../src/sat/solvers/embedded.js";
import { Scoreboard } from "../../src/support/scoreboard.js";

/** What the SAT engine needs to run in this thread. `options` may replace any of it. */
export async function satContext(task, options = {}) {
  const encoding = await loadEncoding(options.encoding ?? "ordered");
  return {
    ...{ task, board: new Scoreboard(), incremental: true, maxsat: "linear" },
    ...{ seed: 0, memoryBytes: 2 ** 30 },
    newSolver: () => embeddedSolver(options.solver ?? "minisat"),
    ...options,
    encoding,
    encodingOptions: checkSupport(encoding, task, options.encodingOptions),
  };
}

/** Runs the SAT engine, by default with no greedy tree, and returns its scoreboard. */
export async function satBoard(task, options = {}) {
  const context = await satContext(task, options);
  await proveBySat(context);
  return context.board;
}
