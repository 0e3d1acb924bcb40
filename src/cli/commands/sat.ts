import type { Command } from "commander";
import { COMPETITION_EXIT_CODES, competitionText } from "../../sat/solvers/competition-text.js";
import { SAT_FILE_OPTIONS, solveFormula } from "../../sat/solvers/solve-formula.js";
import { pickOptions } from "../../support/option-table.js";
import { addOptions } from "../options.js";
import { interruptible, print } from "../terminal.js";

export function configure(command: Command): void {
  addOptions(command, "Solving", SAT_FILE_OPTIONS)
    .argument("<FILE>", "a CNF or WCNF, which may be packed (.gz, .xz), or - for standard input")
    .addHelpText("after", "\nExit codes: 10 satisfiable, 20 unsatisfiable, 30 optimum, 0 unknown.")
    .action(async (path: string, flags: object) => {
      let lastCost: number | undefined;
      const onCost = (cost: number): void => {
        lastCost = cost;
        print(`o ${cost}`);
      };
      const options = pickOptions(SAT_FILE_OPTIONS, flags);
      const answer = await interruptible((signal) =>
        solveFormula(path, { ...options, signal, onCost }),
      )
        // A writer that has gone quiet would keep the process alive.
        .finally(() => path === "-" && process.stdin.destroy());
      process.exitCode = COMPETITION_EXIT_CODES[answer.status];
      print(competitionText(answer, lastCost));
    });
}
