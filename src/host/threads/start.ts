import { Worker } from "node:worker_threads";
import { builtPath } from "../built.js";
import type { Thread } from "./messages.js";

const OPTIONS = {
  // Flags such as --input-type or --test suit only the caller's own entry point.
  execArgv: [],
  resourceLimits: { stackSizeMb: 64 },
};

export function startThread(): Thread {
  const crash = (cause: unknown): void =>
    thread.listener?.crash(
      cause instanceof Error ? cause : new Error(`a thread exited with ${cause}`),
    );
  const started = startWorker();
  const use = (action: (worker: Worker) => unknown): void => void started.then(action).catch(crash);
  const thread: Thread = {
    order: (order) => use((worker) => worker.postMessage(order)),
    tell: (news) => use((worker) => worker.postMessage(news)),
    keepAlive: (wanted) => use((worker) => (wanted ? worker.ref() : worker.unref())),
    terminate: () => use((worker) => worker.terminate()),
  };
  use((worker) => {
    worker.on("message", (report) => thread.listener?.report(report));
    worker.on("error", crash).on("exit", crash);
  });
  return thread;
}

/** The installed files start soonest, as only the job that is wanted is read. */
async function startWorker(): Promise<Worker> {
  const entry = installedEntry();
  if (entry) return new Worker(entry, OPTIONS);
  const { script } = await import("#built/embedded/node-thread.js");
  return new Worker(script(), { ...OPTIONS, eval: true });
}

/** Undefined inside an application's bundle, which has left treesat's files behind. */
function installedEntry(): string | undefined {
  try {
    return builtPath("bundles/worker.js");
  } catch {
    return undefined;
  }
}
