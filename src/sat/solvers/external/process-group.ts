import { closeSync, openSync } from "../../../host/files.js";
import { platform } from "../../../host/machine.js";
import { once, setTimeout as sleep, spawn, thisProcess } from "../../../host/processes.js";
import { atLatestOnExit } from "./cleanup.js";
import { launchOf, type SolverCommand } from "./command.js";

const SHORT_GRACE_MILLISECONDS = 250;
const ANYTIME_GRACE_MILLISECONDS = 3000;
const REREAD_BYTES_PER_MILLISECOND = 5000;

/**
 * How long a solver has between SIGTERM and SIGKILL. A MaxSAT solver prints its best model in that
 * time, and EvalMaxSAT first reads the formula again. One that ends sooner is not waited for.
 */
export const graceFor = ({ dialect }: SolverCommand, formulaBytes: number): number =>
  dialect === "cnf"
    ? SHORT_GRACE_MILLISECONDS
    : ANYTIME_GRACE_MILLISECONDS + formulaBytes / REREAD_BYTES_PER_MILLISECOND;

const HAS_GROUPS = platform !== "win32";

export interface Exit {
  readonly code: number | null;
  readonly signal: NodeJS.Signals | null;
}

/**
 * Runs a program, without a shell, in a process group that does not outlive it. Its output goes
 * to files: a pipe would stay open for as long as any of its children held it.
 */
export async function runInGroup(
  path: string,
  args: readonly string[],
  outputs: readonly [stdout: string, stderr: string],
  stop: AbortSignal,
  graceMilliseconds = SHORT_GRACE_MILLISECONDS,
): Promise<Exit> {
  const descriptors = outputs.map((file) => openSync(file, "w"));
  let pid: number | undefined;
  let grace: NodeJS.Timeout | undefined;
  const kill = atLatestOnExit(() => {
    signalGroup(pid, "SIGKILL");
    pid = undefined;
  });
  const terminate = (): void => {
    signalGroup(pid, "SIGTERM");
    grace = setTimeout(kill, graceMilliseconds);
  };
  stop.addEventListener("abort", terminate);
  try {
    const [program, words, options] = launchOf(path, args);
    const child = spawn(program, words, {
      ...options,
      stdio: ["ignore", ...descriptors],
      detached: HAS_GROUPS,
    });
    pid = child.pid;
    const [code, signal] = await once(child, "exit");
    // Behind a wrapper script that died at once, the solver may still be printing.
    while (stop.aborted && signalGroup(pid, 0)) await sleep(10);
    return { code, signal };
  } finally {
    stop.removeEventListener("abort", terminate);
    clearTimeout(grace);
    kill();
    for (const descriptor of descriptors) closeSync(descriptor);
  }
}

/** Says whether the group had any member. */
function signalGroup(pid: number | undefined, signal: NodeJS.Signals | 0): boolean {
  try {
    return pid !== undefined && thisProcess.kill(HAS_GROUPS ? -pid : pid, signal);
  } catch {
    return false;
  }
}
