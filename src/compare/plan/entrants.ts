import { parseArgsStringToArgv } from "string-argv";
import type { Encoding } from "../../../encodings/encoding.js";
import { DEFAULT_ENCODING, isBuiltIn, loadEncoding } from "../../../encodings/registry.js";
import { basename, resolve } from "../../host/paths.js";
import { chooseSolver } from "../../sat/solvers/choice.js";
import { dialectsIn, findProgram } from "../../sat/solvers/external/command.js";
import { listSolvers } from "../../sat/solvers/external/listing.js";
import { InputError } from "../../support/errors.js";
import { defined, distinct, groupBy } from "../collections.js";
import type { Experiment, SolverSettings } from "../experiment.js";
import type { PlanOptions } from "../options.js";
import type { RunSpec } from "../record.js";
import { type PlannedContestant, planContestants } from "./contestants.js";
import { isFile, select } from "./patterns.js";
import { refusalOf } from "./program.js";
import { formulaRefusal } from "./suites.js";

/** The programs behind a contestant, as found on this machine. */
interface Tools {
  /** Of another program or an external solver; otherwise empty. */
  readonly command: readonly string[];
  readonly executable?: string;
  readonly versions: Readonly<Record<string, string>>;
  readonly readsWcnf: boolean;
}

/** What a contestant brings to one question. */
type Entrant = (
  question: Pick<RunSpec, "problem" | "dataOptions" | "expected">,
) => PlannedContestant & Tools & { readonly refusal?: string };

const NO_TOOLS: Tools = { command: [], versions: {}, readsWcnf: false };

/** Fails now, rather than in every run, on an encoding, solver or program that is not there. */
export async function planEntrants(
  { contestants = [{}] }: Experiment,
  folder: string,
  { contestants: wanted, sizesOnly }: PlanOptions,
): Promise<Entrant[]> {
  const all = planContestants(
    contestants,
    await encodingNames(planContestants(contestants), folder),
  );
  const chosen = select("contestant", all, ({ name, alias }) => defined([name, alias]), wanted);
  const entrants: Entrant[] = [];
  for (const variants of groupBy(chosen, ({ name }) => name).values()) {
    const [first] = variants;
    if (!first.program) {
      const tools = sizesOnly ? NO_TOOLS : await solverTools(first.options, folder);
      entrants.push(await ownEntrant({ ...first, ...tools }, folder));
    } else if (!sizesOnly) entrants.push(programEntrant(variants, folder));
  }
  return entrants;
}

function encodingIn(folder: string, given: string): Promise<Encoding> {
  const isModule = !isBuiltIn(given) && isFile(resolve(folder, given));
  return loadEncoding(isModule ? resolve(folder, given) : given);
}

/** The names of users' encodings by their paths, unless a name would stand for two things. */
async function encodingNames(
  contestants: readonly PlannedContestant[],
  folder: string,
): Promise<Map<string, string>> {
  const paths = distinct(defined(contestants.map(({ options }) => options.encoding)));
  const named: [path: string, name: string][] = [];
  for (const path of paths.filter((each) => !isBuiltIn(each))) {
    // A module that does not load is reported later, and only if it is selected.
    const encoding = await encodingIn(folder, path).catch(() => undefined);
    if (encoding) named.push([path, encoding.name]);
  }
  const isClear = (name: string): boolean =>
    !isBuiltIn(name) &&
    !contestants.some((each) => each.name === name) &&
    named.filter(([, other]) => other === name).length === 1;
  return new Map(named.filter(([, name]) => isClear(name)));
}

async function ownEntrant(entry: PlannedContestant & Tools, folder: string): Promise<Entrant> {
  const { encoding = DEFAULT_ENCODING } = entry.options;
  const { objectives } = await encodingIn(folder, encoding);
  const refusal = `the encoding serves only ${objectives.join(", ")}`;
  return ({ problem: { objective = "size" }, expected }) => {
    if (expected !== undefined) {
      return { ...entry, refusal: formulaRefusal(entry, entry.readsWcnf, expected) };
    }
    return objectives.includes(objective) ? entry : { ...entry, refusal };
  };
}

/** Of the commands that share a name, the first that can answer is run. */
function programEntrant(variants: readonly PlannedContestant[], folder: string): Entrant {
  const entries = variants.map((each) => ({
    ...each,
    ...toolsOf(each.program?.command ?? [], folder),
  }));
  return ({ problem, dataOptions, expected }) => {
    const [first] = entries;
    if (expected !== undefined)
      return { ...first, refusal: formulaRefusal(first, false, expected) };
    const offers = entries.map((entry) => ({
      ...entry,
      refusal: entry.program && refusalOf(entry.program, { problem, dataOptions }),
    }));
    return offers.find(({ refusal }) => !refusal) ?? offers[0];
  };
}

async function solverTools(
  { solver, solverCommand }: SolverSettings,
  folder: string,
): Promise<Tools> {
  if (typeof solverCommand === "string")
    return toolsOf(parseArgsStringToArgv(solverCommand), folder);
  if (solverCommand) return toolsOf(solverCommand, folder);
  const { name } = await chooseSolver({ solver });
  const solvers = await listSolvers(name === "auto" ? ["minisat", "cadical"] : [name]);
  const versions = Object.fromEntries(
    solvers.map((each) => [each.name, each.version ?? "unknown"]),
  );
  const executable = solvers[0]?.path ?? undefined;
  const readsWcnf = solvers.every(({ embedded, kind }) => embedded || kind === "MaxSAT");
  return { command: executable ? [basename(executable)] : [], executable, versions, readsWcnf };
}

function toolsOf(command: readonly string[], folder: string): Tools {
  const [name = ""] = command;
  const executable = findProgram(basename(name) === name ? name : resolve(folder, name));
  const readsWcnf = dialectsIn(command).some((dialect) => dialect !== "cnf");
  if (executable) return { command, executable, versions: {}, readsWcnf };
  throw new InputError(
    `the program "${name}" is not installed or not on the PATH; --contestants '!NAME' leaves a contestant out`,
  );
}
