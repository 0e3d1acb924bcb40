import { parseArgsStringToArgv } from "string-argv";
import { accessSync, constants, existsSync, statSync } from "../../../host/files.js";
import { basename, delimiter, resolve } from "../../../host/paths.js";
import { InputError } from "../../../support/errors.js";
import type { Dialect } from "../../cnf/dimacs-writer.js";
import { PRESETS, type Preset } from "./presets.js";

/** An installed solver, and how to call it. */
export interface SolverCommand {
  readonly name: string;
  readonly path: string;
  readonly args: readonly string[];
  /** What it reads. With either dialect of WCNF it is a MaxSAT solver. */
  readonly dialect: Dialect;
  readonly weightLimit: number;
}

const DIALECTS: Readonly<Record<string, Dialect>> = {
  "{cnf}": "cnf",
  "{wcnf}": "classic",
  "{wcnf2022}": "2022",
};

const mentions = (args: readonly string[], placeholder: string): boolean =>
  args.some((arg) => arg.includes(placeholder));

export const dialectsIn = (args: readonly string[]): Dialect[] =>
  Object.keys(DIALECTS)
    .filter((placeholder) => mentions(args, placeholder))
    .map((placeholder) => DIALECTS[placeholder]);

export const writesResultFile = ({ args }: SolverCommand): boolean => mentions(args, "{result}");

export const filledArgs = ({ args }: SolverCommand, formula: string, result: string): string[] =>
  args.map((arg) =>
    arg.replace(/\{(?:cnf|wcnf|wcnf2022|result)\}/g, (found) =>
      found === "{result}" ? result : formula,
    ),
  );

/** The executable's path, if everything that the preset needs is installed. */
export const locate = ({ programs, needs }: Preset): string | undefined =>
  needs && !existsSync(needs) ? undefined : programs.map(findProgram).find(Boolean);

export function presetCommand(name: string, preset: Preset): SolverCommand {
  const { programs, args, needs, weightLimit = Infinity } = preset;
  const path = locate(preset);
  if (path) return { name, path, args, dialect: dialectsIn(args)[0], weightLimit };
  throw new InputError(
    `the solver ${name} is not installed: it needs ${programs.join(" or ")} on the PATH` +
      `${needs ? `, and ${needs}` : ""}. \`treesat solvers\` shows what is installed.`,
  );
}

/** Text is split at blanks outside quotes, and nothing in it is expanded. */
export function customCommand(given: string | readonly string[]): SolverCommand {
  const [program, ...args] = typeof given === "string" ? parseArgsStringToArgv(given) : given;
  if (!program) throw new InputError("--solver-command names no program");
  const dialects = dialectsIn(args);
  if (dialects.length > 1) {
    throw new InputError("--solver-command takes just one of {cnf}, {wcnf} and {wcnf2022}");
  }
  const path = findProgram(program);
  if (!path) {
    const where = isPath(program) ? "an executable file" : "a program on the PATH";
    throw new InputError(`--solver-command: ${JSON.stringify(program)} is not ${where}`);
  }
  const name = basename(program);
  const known = [...PRESETS.values()].find(({ programs }) => programs.includes(name));
  return {
    name,
    path,
    args: dialects.length === 0 ? [...args, "{cnf}"] : args,
    dialect: dialects[0] ?? "cnf",
    weightLimit: known?.weightLimit ?? Infinity,
  };
}

const isPath = (program: string): boolean => basename(program) !== program;

export function findProgram(program: string): string | undefined {
  const folders = isPath(program) ? ["."] : (process.env.PATH ?? "").split(delimiter);
  const suffixes = process.platform === "win32" ? ["", ".exe"] : [""];
  return folders
    .filter(Boolean)
    .flatMap((folder) => suffixes.map((suffix) => resolve(folder, program + suffix)))
    .find(isExecutable);
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
