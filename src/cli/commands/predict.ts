import { type Command, Option } from "commander";
import { DATA_OPTIONS } from "../../data/options.js";
import { writeFileAtomically } from "../../host/atomic-file.js";
import { InputError } from "../../support/errors.js";
import { pickOptions } from "../../support/option-table.js";
import { typedPredictions } from "../../tree/predict.js";
import {
  labelLines,
  type Predicted,
  predictFile,
  sharesCsv,
  sharesOf,
} from "../../tree/predict-file.js";
import { scoreText } from "../../tree/score.js";
import { addOptions } from "../options.js";
import { openSaved } from "../saved-model.js";
import { print, printNotes } from "../terminal.js";

interface Flags {
  readonly shares?: boolean;
  readonly score?: boolean;
  readonly json?: boolean;
  readonly typed?: boolean;
  readonly output?: string;
}

// Every row gets a prediction, labelled or not.
const { dropUnlabelled: _, ...READING_OPTIONS } = DATA_OPTIONS;

export function configure(command: Command): void {
  command
    .argument("<TREE.json>", "a saved tree or model")
    .argument("<DATA>", "the rows to label, or - for standard input")
    .option("--shares", "print CSV with each class's share in the row's leaf")
    .addOption(
      new Option("--score", "print only the accuracy and the confusion matrix").conflicts("shares"),
    )
    .option("--json", "print one JSON object")
    .addOption(
      new Option(
        "--typed",
        "like --json, with labels as numbers or booleans where all spell such",
      ).implies({ json: true }),
    )
    .option("-o, --output <FILE>", "write to a file");
  addOptions(command, "Data", READING_OPTIONS).action(
    async (path: string, data: string, flags: Flags) => {
      if (path === "-" && data === "-")
        throw new InputError("standard input cannot hold both the tree and the data");
      const model = await openSaved(path);
      const result = await predictFile(model, data, pickOptions(DATA_OPTIONS, flags));
      const text = resultText(result, model.classes, flags);
      printNotes(result.notes);
      if (flags.output === undefined) print(text);
      else writeFileAtomically(flags.output, text);
      if (result.score && !flags.score && !flags.json)
        printNotes([scoreText(result.score).trimEnd()]);
    },
  );
}

function resultText(
  { predictions, score, weightless }: Predicted,
  classes: readonly string[],
  flags: Flags,
): string {
  if (flags.score) {
    if (weightless)
      throw new InputError("--score: every row weighs 0, so there is nothing to score");
    if (!score)
      throw new InputError(
        "--score: the rows have no labels to score against; name the label column with --target",
      );
    return flags.json ? `${JSON.stringify({ score })}\n` : scoreText(score);
  }
  if (!flags.json) return flags.shares ? sharesCsv(predictions, classes) : labelLines(predictions);
  const shares = flags.shares ? { classes, shares: sharesOf(predictions) } : {};
  const labels = typedPredictions(predictions, flags.typed ? classes : []);
  return `${JSON.stringify({ predictions: labels, ...shares, score })}\n`;
}
