import { DATA_OPTIONS } from "../data/options.js";
import { PROBLEM_OPTIONS } from "../problem/problem.js";
import { RUN_OPTIONS } from "../run/options.js";
import { InputError } from "../support/errors.js";
import { checkOptions, flagOf, type OptionSpec, pickOptions } from "../support/option-table.js";
import { type Experiment, readExperiment } from "./experiment.js";
import { SETTING_OPTIONS } from "./plan/contestants.js";
import { isFile } from "./plan/patterns.js";
import { startsWithResult } from "./results.js";
import { readOpening } from "./text-file.js";

type Table = Readonly<Record<string, OptionSpec>>;

/** The same options as flags that take several values: between commas, or by being repeated. */
export function asAxes(table: Table): Table {
  return Object.fromEntries(
    Object.entries(table).map(([key, spec]) => {
      if (!spec.placeholder) return [key, spec];
      const parse = (given: string, earlier: unknown[] = []): unknown[] => {
        const whole = spec.parse(given);
        const ownsCommas = key === "solverCommand" || typeof whole === "object";
        return [...earlier, ...(ownsCommas ? [whole] : given.split(",").map(spec.parse))];
      };
      return [key, { ...spec, parse }];
    }),
  );
}

export const SETTING_FLAGS = asAxes({
  ...SETTING_OPTIONS,
  incremental: {
    help: "whether rows join the formula only as counterexamples",
    placeholder: "true|false",
    expects: SETTING_OPTIONS.incremental.expects,
    accepts: SETTING_OPTIONS.incremental.accepts,
    parse: SETTING_OPTIONS.incremental.parse,
  },
});

export const REPEAT_FLAGS: Table = {
  timeLimit: { ...RUN_OPTIONS.timeLimit, help: "for each run (default: 60)" },
  ...asAxes({
    seed: { ...RUN_OPTIONS.seed, help: "repeat every run with each seed (default: 0)" },
  }),
};

/** A list of one value is that value, so that a list of texts is not taken for one command. */
function gridOf(table: Table, flags: object): object {
  const given = Object.entries(pickOptions<object>(table, flags));
  return Object.fromEntries(
    given.map(([key, values]) => {
      if (!Array.isArray(values)) return [key, values];
      return [key, values.length === 1 ? values[0] : values];
    }),
  );
}

/** The experiment that a command line describes: in one JSON file, or by data files and flags. */
export async function experimentOf(
  inputs: readonly string[],
  flags: { readonly timeLimit?: number; readonly seed?: number[] },
): Promise<Experiment> {
  const [data, problem, settings] = [
    pickOptions(DATA_OPTIONS, flags),
    gridOf(PROBLEM_OPTIONS, flags),
    gridOf(SETTING_OPTIONS, flags),
  ];
  checkOptions(RUN_OPTIONS, { timeLimit: flags.timeLimit });
  for (const seed of flags.seed ?? []) checkOptions(RUN_OPTIONS, { seed });
  const file = await experimentFileIn(inputs);
  const [gridFlag] = Object.keys({ ...data, ...problem, ...settings });
  if (file && inputs.length > 1) throw new InputError(`${file}: give an experiment file alone`);
  if (file && gridFlag) {
    throw new InputError(
      `${flagOf(gridFlag)} belongs in ${file}; --datasets, --contestants and --problems run a part of it`,
    );
  }
  const experiment: Experiment = file
    ? await readExperiment(file)
    : {
        datasets: inputs.map((path) => ({ path, ...data })),
        problems: [problem],
        contestants: contestantsOf(settings),
      };
  const { timeLimit = experiment.timeLimit, seed: seeds = experiment.seeds } = flags;
  return { ...experiment, timeLimit, seeds };
}

/** JSON may also be data: an array, or a line for each row. */
async function experimentFileIn(inputs: readonly string[]): Promise<string | undefined> {
  for (const input of inputs.filter((each) => /\.jsonl?$/i.test(each))) {
    const isLines = /l$/i.test(input);
    // Data may be a pattern, or lie under the data root. A lone name is likelier a slip.
    if (!isFile(input) && (isLines || inputs.length > 1 || /[*?]/.test(input))) continue;
    const text = await readOpening(input);
    if (startsWithResult(text)) {
      throw new InputError(`${input}: to read results, use "treesat compare report"`);
    }
    if (!isLines && !/^\s*(\[|\{.*\}\s*\n\s*\{)/.test(text)) return input;
  }
  return undefined;
}

/** Each command is a contestant of its own, beside the named solvers. */
function contestantsOf(settings: {
  readonly solver?: unknown;
  readonly solverCommand?: string | string[];
}): object[] {
  const { solver, solverCommand = [], ...shared } = settings;
  const commands = [solverCommand].flat().map((each) => ({ ...shared, solverCommand: each }));
  return solver || commands.length === 0 ? [{ ...shared, solver }, ...commands] : commands;
}
