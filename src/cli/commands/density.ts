import { type Command, Option } from "commander";
import { DATA_OPTIONS } from "../../data/options.js";
import { readDatasetFor } from "../../data/read.js";
import { readModel, writeModel } from "../../methods/models/apply.js";
import { fitDensity } from "../../methods/models/density/fit.js";
import type { DensityModel } from "../../methods/models/density/model.js";
import { DENSITY_OPTIONS } from "../../methods/models/density/options.js";
import { QUERY_OPTIONS, type Query, queryText } from "../../methods/models/density/report.js";
import { LIMIT_OPTIONS } from "../../methods/models/options.js";
import { refuseOptions } from "../../methods/models/run.js";
import { InputError } from "../../support/errors.js";
import { checkOptions, pickOptions } from "../../support/option-table.js";
import { addModelOutput, reportModel, verdictOf, watched } from "../model-outcome.js";
import { addOptions } from "../options.js";
import type { OutputFlags } from "../outcome.js";
import { exitCodeOf, print, printNotes } from "../terminal.js";

interface Flags extends OutputFlags, Query {
  readonly load?: string;
  readonly seed?: number;
}

// No column is a label.
const { target: _target, dropUnlabelled: _drop, ...READING_OPTIONS } = DATA_OPTIONS;

export function configure(command: Command): void {
  command.argument("[DATA]", "a table of rows, or - for standard input");
  addOptions(command, "Model", DENSITY_OPTIONS);
  addOptions(command, "Run", LIMIT_OPTIONS);
  addOptions(command, "Queries", QUERY_OPTIONS);
  command.addOption(
    new Option("--load <MODEL.json>", "query a saved model and fit nothing").helpGroup("Queries:"),
  );
  addOptions(command, "Data", READING_OPTIONS);
  addModelOutput(command).action(async (path: string | undefined, flags: Flags) => {
    checkOptions(QUERY_OPTIONS, pickOptions(QUERY_OPTIONS, flags));
    if (flags.sample !== undefined) refuseOptions(flags, ["rare"], "--sample");
    await (flags.load === undefined ? fit(path, flags) : query(flags.load, path, flags));
  });
}

async function readRows(path: string | undefined, flags: Flags, like?: DensityModel) {
  if (path === undefined)
    throw new InputError("name a DATA file; only --load with --sample needs none");
  const dataset = await readDatasetFor(
    { label: "none", like },
    path,
    pickOptions(DATA_OPTIONS, flags),
  );
  printNotes(dataset.notes);
  return dataset;
}

async function fit(path: string | undefined, flags: Flags): Promise<void> {
  const dataset = await readRows(path, flags);
  const options = { ...pickOptions(DENSITY_OPTIONS, flags), ...pickOptions(LIMIT_OPTIONS, flags) };
  const outcome = await watched((hooks) => fitDensity(dataset, { ...options, ...hooks }));
  if (flags.sample === undefined && flags.rare === undefined) return reportModel(outcome, flags);
  printNotes([...outcome.notes, verdictOf(outcome)]);
  print(queryText(outcome.model, flags, dataset));
  if (flags.output !== undefined) writeModel(flags.output, outcome.model);
  process.exitCode = exitCodeOf(outcome);
}

async function query(saved: string, path: string | undefined, flags: Flags): Promise<void> {
  refuseOptions(
    flags,
    [...Object.keys(DENSITY_OPTIONS), "timeLimit", "memory", "output"],
    "--load",
  );
  const model = readModel(saved);
  if (!("axes" in model)) throw new InputError(`${saved}: this is not a density tree or list`);
  if (flags.sample === undefined ? flags.rare === undefined : path !== undefined) {
    throw new InputError("--load needs either --sample, or DATA and --rare");
  }
  print(
    queryText(
      model,
      flags,
      flags.sample === undefined ? await readRows(path, flags, model) : undefined,
    ),
  );
}
