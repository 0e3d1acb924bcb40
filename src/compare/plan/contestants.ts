import { SAT_OPTIONS } from "../../engines/sat/options.js";
import { RUN_OPTIONS } from "../../run/options.js";
import { PATH } from "../../support/arguments.js";
import { InputError } from "../../support/errors.js";
import type { OptionTable } from "../../support/option-table.js";
import { within } from "../checks.js";
import { groupBy, lastOfEach } from "../collections.js";
import type { Contestant, Program, SolverSettings } from "../experiment.js";
import { expandGrid, labelOf, varyingPart } from "./grid.js";
import { checkProgram } from "./program.js";

export interface PlannedContestant {
  readonly name: string;
  /** See `RunSpec.alias`. */
  readonly alias?: string;
  readonly options: SolverSettings;
  readonly program?: Program;
}

const { timeLimit: _limit, seed: _seed, ...RUN_SETTINGS } = RUN_OPTIONS;

export const SETTING_OPTIONS: OptionTable<SolverSettings> = {
  ...RUN_SETTINGS,
  threads: { ...RUN_OPTIONS.threads, help: "how many threads one run may use (default: 1)" },
  ...SAT_OPTIONS,
  encoding: {
    ...SAT_OPTIONS.encoding,
    expects: "a name or a module's path, since each run has a process of its own",
    accepts: (value) => typeof value === "string" && value !== "",
  },
  rules: {
    ...SAT_OPTIONS.rules,
    expects: "a module's path, since each run has a process of its own",
    accepts: PATH.accepts,
  },
};

/** `encodingNames` has the names of users' encodings, by the paths of their modules. */
export function planContestants(
  entries: readonly Contestant[],
  encodingNames: ReadonlyMap<string, string> = new Map(),
): PlannedContestant[] {
  const contestants = lastOfEach(
    entries.flatMap((entry, at) =>
      within(`contestant ${at + 1}`, () => expand(entry, encodingNames)),
    ),
  );
  for (const [name, namesakes] of groupBy(contestants, (each) => each.name)) {
    // One program may need a command for each objective.
    if (namesakes.length > 1 && !namesakes.every(({ program }) => program)) {
      throw new InputError(`two contestants are called "${name}"`);
    }
  }
  return contestants;
}

function expand(
  { name, ...entry }: Contestant,
  encodingNames: ReadonlyMap<string, string>,
): PlannedContestant[] {
  if (name !== undefined && (typeof name !== "string" || name === "")) {
    throw new InputError('"name" must be text');
  }
  if ("command" in entry) {
    checkProgram(entry);
    return [{ name: name ?? entry.command[0], options: {}, program: entry }];
  }
  const grid = expandGrid(SETTING_OPTIONS, entry);
  const points = Array.isArray(entry.engine) ? grid.map(withinEngine) : grid;
  return points.map((options) => {
    const shown: SolverSettings = name === undefined ? options : varyingPart(options, points);
    const called = (parts: SolverSettings): string =>
      [name, labelOf(parts)].filter(Boolean).join(" ") || "treesat";
    const encoding = shown.encoding && encodingNames.get(shown.encoding);
    if (!encoding) return { name: called(shown), options };
    return { name: called({ ...shown, encoding }), alias: called(shown), options };
  });
}

/**
 * In a grid over engines, the search is not multiplied by SAT options, nor SAT by its own. Rules
 * stay, for the search to refuse: without them it would answer another question.
 */
function withinEngine(options: SolverSettings): SolverSettings {
  const isForeign = (key: string): boolean =>
    (options.engine !== "sat" && key in SAT_OPTIONS && key !== "rules") ||
    (options.engine === "sat" && key === "branching");
  return Object.fromEntries(Object.entries(options).filter(([key]) => !isForeign(key)));
}
