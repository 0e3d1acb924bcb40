import { thisProcess } from "../../../host/processes.js";

const FATAL_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

const pending = new Set<() => void>();

/** Runs `cleanup` once: when the returned function is called, or else as the process ends. */
export function atLatestOnExit(cleanup: () => void): () => void {
  if (pending.size === 0) {
    thisProcess.on("exit", runPending);
    // First in line, to count the others before a `once` listener removes itself.
    for (const signal of FATAL_SIGNALS) thisProcess.prependListener(signal, onSignal);
  }
  const run = (): void => {
    if (!pending.delete(run)) return;
    if (pending.size === 0) {
      thisProcess.off("exit", runPending);
      for (const signal of FATAL_SIGNALS) thisProcess.off(signal, onSignal);
    }
    cleanup();
  };
  pending.add(run);
  return run;
}

/** Latest first, so that a solver ends before its folder goes. */
function runPending(): void {
  for (const run of [...pending].reverse()) run();
}

/** A signal that nobody else handles ends the process without an `exit` event. */
function onSignal(signal: NodeJS.Signals): void {
  if (thisProcess.listenerCount(signal) > 1) return;
  runPending();
  thisProcess.kill(thisProcess.pid, signal);
}
