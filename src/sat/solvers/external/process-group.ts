import { closeSync, openSync } from "../../../host/files.js";
import { once, setTimeout as sleep, spawn } from "../../../host/processes.js";
import { atLatestOnExit } from "./cleanup.js";

/** How long an anytime solver has to print its best model after SIGTERM. */
const GRACE_MILLISECONDS = 250;

const HAS_GROUPS = process.platform !== "win32";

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
    grace = setTimeout(kill, GRACE_MILLISECONDS);
  };
  stop.addEventListener("abort", terminate);
  try {
    const child = spawn(path, args, { stdio: ["ignore", ...descriptors], detached: HAS_GROUPS });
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
    return pid !== undefined && process.kill(HAS_GROUPS ? -pid : pid, signal);
  } catch {
    return false;
  }
}
