import { parseArgsStringToArgv } from "string-argv";
import { accessSync, constants, existsSync, statSync } from "../../../host/files.js";
import { environment, platform } from "../../../host/machine.js";
import { basename, posix, win32 } from "../../../host/paths.js";
import { requireProcesses } from "../../../host/processes.js";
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

const NULL_DEVICE = platform === "win32" ? "NUL" : "/dev/null";

export const filledArgs = (
  { args }: SolverCommand,
  formula: string,
  result: string,
  proof = NULL_DEVICE,
): string[] =>
  args.map((arg) =>
    arg.replace(/\{(?:cnf|wcnf|wcnf2022|result|proof)\}/g, (found) => {
      if (found === "{proof}") return proof;
      return found === "{result}" ? result : formula;
    }),
  );

/** The executable's path, if everything that the preset needs is installed. */
export const locate = ({ programs, needs }: Preset): string | undefined =>
  needs && !existsSync(needs) ? undefined : programs.map(findProgram).find(Boolean);

export function presetCommand(name: string, preset: Preset): SolverCommand {
  requireProcesses();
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
  requireProcesses();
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
  const known = [...PRESETS.values()].find(({ programs }) =>
    programs.includes(name.replace(/\.exe$/i, "")),
  );
  return {
    name,
    path,
    args: dialects.length === 0 ? [...args, "{cnf}"] : args,
    dialect: dialects[0] ?? "cnf",
    weightLimit: known?.weightLimit ?? Infinity,
  };
}

const isPath = (program: string): boolean => basename(program) !== program;

export const findProgram = (program: string): string | undefined =>
  placesOf(program, platform, environment).find(isExecutable);

/** Where a shell would look for a program, in order. */
export function placesOf(
  program: string,
  system: string,
  { PATH = "", PATHEXT = ".COM;.EXE;.BAT;.CMD" }: Readonly<Record<string, string | undefined>>,
): string[] {
  const windows = system === "win32";
  const paths = windows ? win32 : posix;
  const folders = paths.basename(program) === program ? PATH.split(paths.delimiter) : ["."];
  const extensions = windows ? PATHEXT.toLowerCase().split(";").filter(Boolean) : [""];
  // Windows calls any file executable, such as the shell script that npm puts beside a .cmd.
  const suffixes = extensions.includes(paths.extname(program).toLowerCase()) ? [""] : extensions;
  return folders
    .map((folder) => (windows ? folder.replaceAll('"', "") : folder))
    .filter(Boolean)
    .flatMap((folder) => suffixes.map((suffix) => paths.resolve(folder, program + suffix)));
}

/**
 * The arguments for `spawn`. Only the command interpreter can run a batch file, and it would expand
 * or split at some characters even within quotes, so those are refused.
 */
export function launchOf(
  path: string,
  args: readonly string[],
  system = platform,
): [path: string, args: readonly string[], options: { windowsVerbatimArguments?: boolean }] {
  if (system !== "win32" || !/\.(bat|cmd)$/i.test(path)) return [path, args, {}];
  const unsafe = [path, ...args].find((word) => /["%\r\n]/.test(word));
  if (unsafe) throw new InputError(`a batch file cannot be given ${JSON.stringify(unsafe)}`);
  // Backslashes before the closing quote would escape it.
  const line = [path, ...args].map((word) => `"${word.replace(/\\+$/, "$&$&")}"`).join(" ");
  const flags = ["/d", "/v:off", "/s", "/c", `"${line}"`];
  return [environment.ComSpec ?? "cmd.exe", flags, { windowsVerbatimArguments: true }];
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
