import { Command, CommanderError } from "commander";
import { packageVersion } from "../host/version.js";
import { InfeasibleError, InputError } from "../support/errors.js";
import { keepFlagsInErrors } from "../support/wording.js";
import { refuseOverwritingInput } from "./own-input.js";
import { EXIT } from "./terminal.js";

/** Each has a module in `commands/` that exports `configure`; only the one named is loaded. */
const COMMANDS: Readonly<Record<string, string>> = {
  solve: "find an optimal tree",
  fit: "choose a tree that predicts well, by cross-validation",
  encode: "write a DIMACS or WCNF formula for your own solver",
  decode: "turn a solver's answer into a checked tree",
  sat: "solve any CNF or WCNF formula",
  verify: "check a certificate of optimality, or a DRAT or LRAT proof",
  predict: "label rows with a saved tree or model",
  show: "print a saved tree or model as text, a picture or code",
  inspect: "show how a data file is understood",
  evaluate: "measure accuracy on held-out rows, beside a greedy tree",
  compare: "run and report experiments over data sets, encodings and solvers",
  suite: "write a benchmark suite of formulas with known answers",
  encodings: "list the encodings",
  solvers: "list the solvers and which are installed",
  curve: "find the fewest errors at every size",
  diverse: "list different optimal trees, and pick one on held-out rows",
  enumerate: "list or count all near-optimal trees, best first",
  stress: "find a saved tree's worst-case errors under shifted data",
  prune: "prune a saved tree by k-norm error estimates",
  rules: "find an optimal rule list",
  boxes: "cover a rare class with boxes",
  density: "fit a density tree or list",
  treatment: "find where a treatment helps or harms",
  playground: "write a page that finds trees in a browser, offline",
  "train-policy": "learn a split order for the search engine",
};

type Loader = (name: string) => Promise<{ configure(command: Command): void }>;

const loadCommand: Loader = (name) => import(`./commands/${name}.js`);

export async function main(argv: readonly string[], load = loadCommand): Promise<void> {
  keepFlagsInErrors();
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    // A reader such as `head` may leave early.
    if (error.code === "EPIPE") process.exit(process.exitCode ?? EXIT.produced);
    process.exit(report(new InputError(`standard output: cannot write: ${error.message}`)));
  });
  try {
    const program = new Command("treesat")
      .description("Provably optimal decision trees through SAT, MaxSAT and exact search.")
      .version(packageVersion())
      .enablePositionalOptions()
      .exitOverride();
    program.hook("preAction", (_, command) => refuseOverwritingInput(command));
    const wanted = argv[2] === "help" ? argv[3] : argv[2];
    for (const [name, summary] of Object.entries(COMMANDS)) {
      const command = program.command(name).description(summary);
      if (name === wanted) (await load(name)).configure(command);
    }
    await program.parseAsync(argv);
  } catch (error) {
    process.exitCode = report(error);
  }
}

function report(error: unknown): number {
  // Commander has printed its own message.
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.produced : EXIT.badInput;
  if (error instanceof Error && error.name === "AbortError") return EXIT.interrupted;
  if (error instanceof InputError || error instanceof InfeasibleError) {
    process.stderr.write(`treesat: ${error.message}\n`);
    return error instanceof InputError ? EXIT.badInput : EXIT.infeasible;
  }
  const detail = error instanceof Error ? (error.stack ?? error.message) : String(error);
  process.stderr.write(`treesat: internal error: ${detail}\n`);
  return EXIT.ourFault;
}
