import { Worker } from "node:worker_threads";
import { builtPath } from "../built.js";

/** An idle thread holds the memory of its last job, so it is kept only briefly. */
const IDLE_MILLISECONDS = 2000;

const idle = new Map<Worker, NodeJS.Timeout>();

export function takeWorker(): Worker {
  const [waiting] = idle;
  if (!waiting) return startWorker();
  const [worker, expiry] = waiting;
  clearTimeout(expiry);
  idle.delete(worker);
  worker.ref();
  return worker;
}

export function returnWorker(worker: Worker, milliseconds = IDLE_MILLISECONDS): void {
  worker.unref();
  const expire = (): void => {
    idle.delete(worker);
    void worker.terminate();
  };
  idle.set(worker, setTimeout(expire, milliseconds).unref());
}

/** Starts a thread and loads a job's module while the caller does something else. */
export function warmWorker(module?: string): void {
  const worker = takeWorker();
  if (module) worker.postMessage({ preload: module });
  returnWorker(worker, 60_000);
}

function startWorker(): Worker {
  const worker = new Worker(builtPath("bundles/worker.js"), {
    // Flags such as --input-type or --test suit only the caller's own entry point.
    execArgv: [],
    resourceLimits: { stackSizeMb: 64 },
  });
  // A running job has a listener of its own; an idle thread that dies is simply dropped.
  worker.on("error", () => idle.delete(worker));
  return worker;
}
