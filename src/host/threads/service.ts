import { Stopped } from "../../support/scoreboard.js";
import { revive, type Thread } from "./messages.js";
import { returnThread, takeThreads } from "./pool.js";
import { startThread } from "./start.js";

export interface Service<Request, Reply> {
  /** One request at a time. Throws `Stopped` once the service is over. */
  ask(request: Request): Promise<Reply>;
}

/**
 * A thread that keeps its state between requests, until `stop` fires. `module` is a path under
 * `dist/` to a module that exports `answer(request)`. A service whose life the user's own code
 * decides must not be `pooled`: enough of them would leave no thread for anything else.
 */
export function openService<Request, Reply>(
  module: string,
  stop: AbortSignal,
  { pooled = true } = {},
): Service<Request, Reply> {
  let pending: { resolve(reply: Reply): void; reject(error: unknown): void } | undefined;
  let ended: unknown;
  const end = (error: unknown): void => {
    ended ??= error;
    pending?.reject(ended);
  };

  const open = async (): Promise<Thread | undefined> => {
    const [thread] = pooled ? await takeThreads(1, stop) : [startThread()];
    const close = (): void => {
      end(new Stopped());
      if (!thread) return;
      if (pooled) returnThread(thread, false);
      else thread.terminate();
    };
    if (stop.aborted) return void close();
    stop.addEventListener("abort", close, { once: true });
    thread.keepAlive(false);
    thread.listener = {
      crash: end,
      report(report) {
        if (report.kind !== "finished") return;
        thread.keepAlive(false);
        if (report.failure) pending?.reject(revive(report.failure));
        else pending?.resolve(report.reply as Reply);
      },
    };
    return thread;
  };
  const opened = open();

  return {
    async ask(request) {
      const thread = await opened;
      if (ended || !thread) throw ended;
      return new Promise((resolve, reject) => {
        pending = { resolve, reject };
        thread.keepAlive(true);
        thread.order({ kind: "request", module, request });
      });
    },
  };
}
