import type { Command } from "commander";
import { counted } from "../data/cells.js";
import { assertWritable } from "../host/atomic-file.js";
import type { Outcome, StopReason } from "../problem/outcome.js";
import { treeText } from "../tree/text.js";
import { checkSavedName, saveTree } from "./saved-model.js";
import { exitCodeOf, print, printNotes } from "./terminal.js";

export interface OutputFlags {
  readonly output?: string;
  readonly json?: boolean;
}

export function addOutputFlags(command: Command): Command {
  return command
    .option(
      "-o, --output <TREE.json>",
      "save the tree, as JSON or by the extension (.svg, .py, .sql, …)",
    )
    .option("--json", "print one JSON object")
    .hook("preAction", () => {
      const { output } = command.opts<OutputFlags>();
      if (output === undefined) return;
      checkSavedName(output);
      assertWritable(output);
    });
}

export const REASONS: Readonly<Record<StopReason, string>> = {
  timeout: "time limit reached",
  aborted: "interrupted",
  memory: "out of memory",
  gap: "gap reached",
  incomplete: "no proof",
};

/** Prints an outcome, saves its tree and sets the exit code. */
export async function reportOutcome(
  outcome: Outcome,
  { output, json }: OutputFlags,
): Promise<void> {
  printNotes(outcome.notes);
  // The contract's fields are always there, so a script need not test for them.
  const absent = {
    cost: null,
    lowerBound: null,
    splits: null,
    nodes: null,
    depth: null,
    errors: null,
  };
  const { status, objective } = outcome;
  const filled = Object.assign(
    { status, objective },
    absent,
    outcome,
    "tree" in outcome ? {} : { tree: null },
  );
  print(json ? JSON.stringify(filled) : textOf(outcome));
  if (output !== undefined && "tree" in outcome) saveTree(output, outcome.tree);
  process.exitCode = exitCodeOf(outcome);
}

export const rounded = (value: number): number =>
  Number.isInteger(value) ? value : Number(value.toPrecision(7));

function textOf(outcome: Outcome): string {
  const { rowsUsed, rows } = outcome.statistics;
  const effort = `${outcome.seconds.toFixed(2)} s${rowsUsed ? `, ${rowsUsed} of ${rows} distinct rows used` : ""}`;
  if (outcome.status === "infeasible") return `infeasible: no such tree exists (${effort})`;
  const bound = `lower bound ${rounded(outcome.lowerBound)}`;
  if (outcome.status === "unknown") {
    return `unknown: no tree found, ${bound} (${REASONS[outcome.reason]}; ${effort})`;
  }
  const { objective, splits, nodes, depth } = outcome;
  const [cost, errors] = [outcome.cost, outcome.errors].map(rounded);
  const loss =
    outcome.tree.classes.length > 0 ? counted(errors, "error") : `squared error ${errors}`;
  const shape = `${counted(splits, "split")}, ${counted(nodes, "node")}, depth ${depth}, ${loss}`;
  const verdict =
    outcome.status === "optimal"
      ? `optimal for ${objective}, cost ${cost}: ${shape} (${effort})`
      : `feasible for ${objective}, cost ${cost}, ${bound}: ${shape} (${REASONS[outcome.reason]}; ${effort})`;
  return `${treeText(outcome.tree).trimEnd()}\n\n${verdict}`;
}
