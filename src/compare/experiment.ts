import type { DataOptions } from "../data/options.js";
import type { SatOptions } from "../engines/sat/options.js";
import { dirname, resolve } from "../host/paths.js";
import type { Problem } from "../problem/problem.js";
import type { RunOptions } from "../run/options.js";
import { checkArgument, PATH } from "../support/arguments.js";
import { InputError } from "../support/errors.js";
import { amount, type OptionTable, text } from "../support/option-table.js";
import { checkFields, checkFormat, isPlainObject, listOf, shape, within } from "./checks.js";
import { parseJson, readText } from "./text-file.js";

/** Options in which a list of values stands for one run with each. */
export type Grid<Options> = {
  readonly [Key in keyof Options]?: Options[Key] | readonly Options[Key][];
};

/** Problem options given here override those of the experiment's `problems`. */
export interface DatasetEntry extends DataOptions, Grid<Problem> {
  /** May hold `*` and `?`. */
  readonly path: string;
  readonly name?: string;
}

export interface SolverSettings
  extends Omit<RunOptions, "timeLimit" | "seed">,
    Omit<SatOptions, "encoding" | "rules"> {
  /** A built-in name or a module's path. An object cannot be sent to another process. */
  readonly encoding?: string;
  /** A module's path. Rules change the question, so only runs with the same rules must agree. */
  readonly rules?: string;
}

/** Any other program that finds optimal trees. */
export interface Program {
  /** Its arguments may hold `{data}`, `{seed}`, `{timeLimit}` and options such as `{maxDepth}`. */
  readonly command: readonly string[];
  /** The option values that it meets without being told, such as `{ objective: "errors" }`. */
  readonly serves?: Grid<Problem & DataOptions>;
  /** A regular expression. The first group of its last match in the output is the cost. */
  readonly cost: string;
  /** With `nodes`, a cost of n is read as (n − 1) / 2 splits. */
  readonly costUnit?: "nodes";
  /** A regular expression that marks a proof. Without it, finishing in time is one. */
  readonly optimal?: string;
  /** A regular expression that marks a proof that no tree exists. */
  readonly infeasible?: string;
}

export type Contestant = { readonly name?: string } & (Grid<SolverSettings> | Program);

/** Known optima for one problem: listed by data set, or in the columns of a CSV file. */
export interface Reference {
  readonly problem?: Problem;
  readonly optima?: Readonly<Record<string, number>>;
  readonly file?: string;
  /** The columns that hold `dataset`, `optimum` and any problem option that varies by row. */
  readonly columns?: Readonly<Record<string, string>>;
}

/** Every contestant runs on every data set, for every problem and seed. */
export interface Experiment {
  readonly title?: string;
  readonly datasets: readonly (string | DatasetEntry)[];
  readonly problems?: readonly Grid<Problem>[];
  readonly contestants?: readonly Contestant[];
  /** Default `[0]`. */
  readonly seeds?: readonly number[];
  /** In seconds a run. Default 60. */
  readonly timeLimit?: number;
  readonly references?: readonly Reference[];
  /** The contestant that reports divide times by. */
  readonly baseline?: string;
  /** The least and most seconds that the baseline may take on an instance that counts. */
  readonly window?: readonly [number, number];
  /** Where relative paths start. Default: the file's folder, or the working folder. */
  readonly folder?: string;
}

export const WINDOW = {
  ...shape("two times in seconds, the smaller first", (value) => {
    const isPair = Array.isArray(value) && value.length === 2 && value.every(Number.isFinite);
    return isPair && value[0] <= value[1];
  }),
  help: "count only instances on which the baseline takes this long, as in 0.3-30",
  placeholder: "FROM-TO",
  parse: (given: string): unknown => given.split(/[-,]/).map(Number.parseFloat),
};

const FORMAT = "treesat-experiment";
const VERSION = 1;

const objects = listOf("objects", isPlainObject);

const FIELDS: OptionTable<Experiment> = {
  title: text("", ""),
  datasets: listOf("paths or objects", (item) => typeof item === "string" || isPlainObject(item)),
  problems: objects,
  contestants: objects,
  seeds: listOf("whole numbers", (item) => Number.isSafeInteger(item) && Number(item) >= 0),
  timeLimit: amount("", ""),
  references: objects,
  baseline: text("", ""),
  window: WINDOW,
  folder: text("", ""),
};

/** Checks the outline. The entries are checked as they are expanded. */
export function checkExperiment(experiment: Experiment): void {
  if (!isPlainObject(experiment) || experiment.datasets === undefined) {
    throw new InputError('an experiment is an object with a list of "datasets"');
  }
  checkFields(FIELDS, experiment, ["format", "version"]);
}

export async function readExperiment(path: string): Promise<Experiment> {
  checkArgument("readExperiment", "path", path, PATH);
  const content = await readText(path);
  return within(path, () => {
    const experiment = parseJson(content) as Experiment;
    checkFormat({ format: FORMAT, version: VERSION, ...experiment }, FORMAT, VERSION);
    checkExperiment(experiment);
    return { ...experiment, folder: resolve(dirname(path), experiment.folder ?? ".") };
  });
}
