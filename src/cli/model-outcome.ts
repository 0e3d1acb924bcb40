// What the commands for rule lists, boxes, densities and treatments share.
import type { Command } from "commander";
import { counted } from "../data/cells.js";
import { writeFileAtomically } from "../host/atomic-file.js";
import { showModel, writeModel } from "../methods/models/apply.js";
import type { EncodedModel } from "../methods/models/lists/export.js";
import { WCNF_OPTIONS } from "../methods/models/lists/options.js";
import { type Model, openModel } from "../methods/models/open.js";
import type { ModelProgress, ModelRunOptions } from "../methods/models/options.js";
import type { ModelOutcome } from "../methods/models/run.js";
import { refuseOptions } from "../methods/models/run.js";
import { formatOfFile } from "../tree/show.js";
import { addOptions } from "./options.js";
import { addOutputFlags, type OutputFlags, REASONS, rounded } from "./outcome.js";
import { shown } from "./saved-model.js";
import { exitCodeOf, interruptible, liveLine, print, printNotes } from "./terminal.js";

/** The flags of `solve`, with a help that speaks of a model. */
export function addModelOutput(command: Command): Command {
  const output = addOutputFlags(command).options.find(({ long }) => long === "--output");
  Object.assign(output ?? {}, {
    flags: "-o, --output <MODEL.json>",
    description: "save the model, as JSON or in the format of the extension, such as .svg",
  });
  return command;
}

/** Runs a fit that Ctrl-C can stop, with live bounds on a terminal. */
export function watched<T>(fit: (hooks: ModelRunOptions) => Promise<T>): Promise<T> {
  let latest: ModelProgress | undefined;
  const onProgress = (progress: ModelProgress): void => {
    latest = progress;
  };
  const clear = liveLine((seconds) => {
    const bounds = latest
      ? `  best ${rounded(latest.cost)}  lower bound ${rounded(latest.lowerBound)}`
      : "";
    return `${seconds.toFixed(1)} s${bounds}`;
  });
  return interruptible((signal) => fit({ signal, onProgress })).finally(clear);
}

const FIGURES: Readonly<Record<string, (value: number) => string>> = {
  rules: (count) => counted(count, "rule"),
  errors: (count) => counted(rounded(count), "error"),
  boxes: (count) => counted(count, "box", "boxes"),
  falseNegatives: (count) => counted(rounded(count), "false negative"),
  falsePositives: (count) => counted(rounded(count), "false positive"),
  leaves: (count) => counted(count, "leaf", "leaves"),
  splits: (count) => counted(count, "split"),
  supportVectors: (count) => counted(count, "support vector"),
  treatedLoss: (loss) => `treated loss ${loss.toFixed(4)}`,
  controlLoss: (loss) => `control loss ${loss.toFixed(4)}`,
};

type AnyOutcome = ModelOutcome<{ readonly model: Model }>;

export function verdictOf(outcome: AnyOutcome): string {
  const { status, objective, cost, lowerBound, seconds } = outcome;
  const figures = Object.entries(FIGURES)
    .filter(([key]) => key in outcome)
    .map(([key, word]) => word(Reflect.get(outcome, key)));
  const [bound, reason] =
    outcome.status === "optimal"
      ? ["", ""]
      : [`, lower bound ${rounded(lowerBound)}`, `${REASONS[outcome.reason]}; `];
  return `${status} for ${objective}, cost ${rounded(cost)}${bound}: ${figures.join(", ")} (${reason}${seconds.toFixed(2)} s)`;
}

export const modelText = (outcome: AnyOutcome): string =>
  `${showModel(outcome.model)}\n${verdictOf(outcome)}`;

/** Prints an outcome, as `text` or as JSON, saves its model and sets the exit code. */
export function reportModel(
  outcome: AnyOutcome,
  { output, json }: OutputFlags,
  text = modelText(outcome),
): void {
  printNotes(outcome.notes);
  print(json ? JSON.stringify(outcome) : text);
  if (output !== undefined) saveModel(output, outcome.model);
  process.exitCode = exitCodeOf(outcome);
}

function saveModel(path: string, model: Model): void {
  const format = formatOfFile(path);
  if (format === undefined) writeModel(path, model);
  else writeFileAtomically(path, shown(openModel(model, path), format));
}

export interface ExportFlags extends OutputFlags {
  readonly encode?: string;
}

export function addExportFlags(command: Command): Command {
  command.option("--encode <FILE.wcnf>", "write the MaxSAT formula and solve nothing");
  return addOptions(command, "Formula", WCNF_OPTIONS);
}

/** Fits and reports a model, or with `--encode` writes its formula. `solveKeys` apply to a fit. */
export async function fitOrEncode(
  flags: ExportFlags,
  solveKeys: readonly string[],
  fit: (hooks: ModelRunOptions) => Promise<AnyOutcome>,
  encode: (path: string, hooks: ModelRunOptions) => Promise<EncodedModel>,
): Promise<void> {
  const path = flags.encode;
  if (path === undefined) {
    refuseOptions(flags, Object.keys(WCNF_OPTIONS), "a run without --encode");
    return reportModel(await watched(fit), flags);
  }
  refuseOptions(flags, ["output", ...solveKeys], "--encode");
  const encoded = await interruptible((signal) => encode(path, { signal }));
  const { file, decodingFile, variables, clauses, literals, scale } = encoded;
  printNotes(encoded.notes);
  print(
    flags.json
      ? JSON.stringify(encoded)
      : `${file}: ${variables} variables, ${clauses} clauses, ${literals} literals; the cost is its ` +
          `optimum over ${scale}\n${decodingFile}: keep it beside the formula, for decode`,
  );
}
