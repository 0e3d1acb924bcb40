import type { Command } from "commander";
import { SAT_OPTIONS } from "../../engines/sat/options.js";
import { type DiverseOutcome, diverse } from "../../methods/diverse/diverse.js";
import { DIVERSE_OPTIONS } from "../../methods/diverse/options.js";
import type { ListedTree } from "../../methods/diverse/select.js";
import { PROBLEM_OPTIONS } from "../../problem/problem.js";
import { RUN_OPTIONS, SOLVE_OPTIONS } from "../../run/options.js";
import { pickOptions } from "../../support/option-table.js";
import { showTree } from "../../tree/show.js";
import { addDataArgument, readData } from "../data.js";
import { addOptions } from "../options.js";
import { addOutputFlags, type OutputFlags, reportOutcome } from "../outcome.js";
import { EXIT, interruptible, print } from "../terminal.js";

export function configure(command: Command): void {
  addOptions(command, "Listing", DIVERSE_OPTIONS);
  addOptions(command, "Problem", PROBLEM_OPTIONS);
  addOptions(command, "Run", RUN_OPTIONS);
  addOptions(command, "SAT engine, for the proof of the optimum", SAT_OPTIONS);
  addOutputFlags(addDataArgument(command)).action(async (path: string, flags: OutputFlags) => {
    const options = pickOptions<object>({ ...SOLVE_OPTIONS, ...DIVERSE_OPTIONS }, flags);
    const dataset = await readData(path, flags);
    const outcome = await interruptible((signal) => diverse(dataset, { ...options, signal }));
    if (!flags.json && outcome.trees.length > 0) print(listText(outcome));
    await reportOutcome(outcome, flags);
    if (outcome.stopped === "aborted") process.exitCode = EXIT.interrupted;
  });
}

function listText({ trees, exhausted, stopped }: DiverseOutcome): string {
  const paragraphs = trees.map(
    (each, at) => `${heading(each, at)}\n${showTree(each.tree).trimEnd()}`,
  );
  let extent = "";
  if (exhausted) extent = ", and no other is optimal";
  else if (stopped) extent = ` before the run stopped (${stopped})`;
  const picked = trees.findIndex((each) => each.picked) + 1;
  return [...paragraphs, `${trees.length} listed${extent}. Picked tree ${picked}:`].join("\n\n");
}

function heading({ accuracy, selected, proven }: ListedTree, at: number): string {
  const name = `Tree ${at + 1}${proven ? "" : " (not proven the most unlike)"}`;
  if (accuracy === null) return name;
  const percent = `${(100 * accuracy).toFixed(1)}%`;
  return `${name}: ${percent} of the held-out rows${selected ? ", selected" : ""}`;
}
