import { execFile } from "../../../host/processes.js";
import { dialectsIn, launchOf, locate } from "./command.js";
import { PRESETS, type Preset } from "./presets.js";

export interface SolverInfo {
  /** For `--solver`. */
  readonly name: string;
  readonly kind: "SAT" | "MaxSAT";
  readonly embedded: boolean;
  readonly installed: boolean;
  /** Null unless it is external and installed. */
  readonly path: string | null;
  /** Null if it is missing, or does not tell. */
  readonly version: string | null;
}

/** Those inside the pinned packages. */
const EMBEDDED_VERSIONS = { minisat: "2.2", cadical: "3.0.1" };
const VERSION_TIMEOUT_MILLISECONDS = 10_000;

/** The embedded solvers and every preset, or only those in `names`. */
export async function listSolvers(names?: readonly string[]): Promise<SolverInfo[]> {
  const isWanted = ([name]: [string, unknown]): boolean => names?.includes(name) ?? true;
  const embedded = Object.entries(EMBEDDED_VERSIONS)
    .filter(isWanted)
    .map(([name, version]): SolverInfo => {
      return { name, kind: "SAT", embedded: true, installed: true, path: null, version };
    });
  const external = [...PRESETS]
    .filter(isWanted)
    .map(async ([name, preset]): Promise<SolverInfo> => {
      const path = locate(preset) ?? null;
      const kind = dialectsIn(preset.args).includes("cnf") ? "SAT" : "MaxSAT";
      const version = path === null ? null : await versionOf(path, preset);
      return { name, kind, embedded: false, installed: path !== null, path, version };
    });
  return [...embedded, ...(await Promise.all(external))];
}

async function versionOf(path: string, { version }: Preset): Promise<string | null> {
  if (!version) return null;
  return new Promise((resolve) => {
    const limits = { timeout: VERSION_TIMEOUT_MILLISECONDS, killSignal: "SIGKILL" } as const;
    const [program, args, options] = launchOf(path, version.args);
    // Several print their version and then fail for want of a formula.
    execFile(program, args, { ...limits, ...options }, (_, stdout, stderr) => {
      resolve(version.pattern.exec(stdout + stderr)?.[1] ?? null);
    }).stdin?.end();
  });
}
