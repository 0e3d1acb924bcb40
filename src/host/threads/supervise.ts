import { MessageChannel, type MessagePort } from "node:worker_threads";
import { InputError, VerificationError } from "../../support/errors.js";
import { type News, type Scoreboard, Stopped } from "../../support/scoreboard.js";
import type { Assignment, Failure, Report } from "./messages.js";
import { returnWorker, takeWorker } from "./pool.js";

export interface ThreadJob {
  /** A path under `dist/` to a module that exports a `Job` named `job`. */
  readonly module: string;
  readonly input: unknown;
  /** Milliseconds to wait before starting, so that short runs pay for one thread only. */
  readonly delay?: number;
}

/** Runs in the calling thread. It must yield often, and end soon after `stop` fires. */
export type LocalJob = (stop: AbortSignal) => Promise<void>;

export interface Supervision<T> {
  readonly board: Scoreboard<T>;
  readonly jobs: readonly (ThreadJob | LocalJob)[];
  /** On the clock of `performance.now()`. */
  readonly deadline?: number;
  readonly signal?: AbortSignal;
  /** Called after each better solution or bound. */
  readonly onChange?: () => void;
  /** Ends the run before the proof when it returns true. */
  readonly goodEnough?: () => boolean;
}

/** Why a run ended. Only `board.settled` tells whether it ended in a proof. */
export type Ending = "timeout" | "aborted" | "memory" | "gap" | "incomplete";

/** How long a thread may take to notice the stop before it is terminated. */
const GRACE_MILLISECONDS = 60;
const LONGEST_TIMER = 2 ** 31 - 1;

/** Runs jobs that share one scoreboard until it is settled, they end, or a limit is reached. */
export async function supervise<T>(supervision: Supervision<T>): Promise<Ending> {
  return new Run(supervision).finish();
}

class Run<T> {
  private readonly stop = new AbortController();
  private readonly stopFlag = new Int32Array(new SharedArrayBuffer(4));
  private readonly ports = new Set<MessagePort>();
  private readonly failures: unknown[] = [];
  private ending: Ending = "incomplete";

  constructor(private readonly plan: Supervision<T>) {}

  async finish(): Promise<Ending> {
    const { board, jobs, signal, deadline = Infinity } = this.plan;
    const abort = (): void => this.end("aborted");
    const remaining = deadline - performance.now();
    const timer =
      remaining < LONGEST_TIMER ? setTimeout(() => this.end("timeout"), remaining) : undefined;
    signal?.addEventListener("abort", abort);
    board.link = {
      publish: (news) => this.spread(news),
      poll: () => {
        if (performance.now() >= deadline) this.end("timeout");
        if (this.stop.signal.aborted) throw new Stopped();
      },
    };

    this.endIfAnswered();
    if (signal?.aborted) abort();
    if (remaining <= 0) this.end("timeout");
    await Promise.all(jobs.map((job) => this.perform(job).catch((error) => this.fail(error))));

    clearTimeout(timer);
    signal?.removeEventListener("abort", abort);
    board.link = undefined;
    if (this.failures.length > 0) throw this.failures[0];
    return this.ending;
  }

  private async perform(job: ThreadJob | LocalJob): Promise<void> {
    const { signal } = this.stop;
    if ("delay" in job && job.delay && !signal.aborted) {
      await new Promise<void>((resume) => {
        const timer = setTimeout(resume, job.delay);
        signal.addEventListener("abort", () => resume(void clearTimeout(timer)));
      });
    }
    if (signal.aborted) return;
    return typeof job === "function" ? job(signal) : this.inThread(job);
  }

  private inThread({ module, input, delay }: ThreadJob): Promise<void> {
    const { board } = this.plan;
    const known: News<T>[] = [{ kind: "bound", bound: board.lowerBound }];
    if (board.best) known.push({ kind: "solution", solution: board.best });
    const { port1: ours, port2: port } = new MessageChannel();
    const worker = takeWorker();
    const assignment: Assignment<T> = { module, input, known, port, stop: this.stopFlag };
    worker.postMessage(assignment, [port]);
    this.ports.add(ours);

    return new Promise((resolve, reject) => {
      let grace: NodeJS.Timeout | undefined;
      const leave = (reusable: boolean, error?: unknown): void => {
        if (!this.ports.delete(ours)) return;
        clearTimeout(grace);
        ours.close();
        worker.off("error", crash).off("exit", crash);
        if (reusable) returnWorker(worker);
        else void worker.terminate();
        if (error === undefined) resolve();
        else reject(error);
      };
      const crash = (cause: unknown): void =>
        leave(false, cause instanceof Error ? cause : new Error(`a thread exited with ${cause}`));
      worker.on("error", crash).on("exit", crash);
      this.stop.signal.addEventListener("abort", () => {
        if (!this.ports.has(ours)) return;
        // A late thread only helps, and may still be loading: the result does not wait for it.
        if (delay) leave(false);
        else grace = setTimeout(() => leave(false), GRACE_MILLISECONDS);
      });
      ours.on("message", (report: Report<T>) => {
        try {
          if (report.kind === "finished") {
            leave(!report.failure, report.failure && revive(report.failure));
          } else if (board.absorb(report)) this.spread(report, ours);
        } catch (error) {
          leave(false, error);
        }
      });
    });
  }

  private spread(news: News<T>, source?: MessagePort): void {
    if (news.kind === "statistics") return;
    for (const port of this.ports) if (port !== source) port.postMessage(news);
    this.plan.onChange?.();
    this.endIfAnswered();
  }

  private endIfAnswered(): void {
    if (this.plan.board.settled) this.end(this.ending);
    else if (this.plan.goodEnough?.()) this.end("gap");
  }

  private fail(error: unknown): void {
    if (error instanceof Stopped) return;
    if (!isOutOfMemory(error)) {
      this.failures.push(error);
      this.end(this.ending);
    } else if (!this.stop.signal.aborted) this.ending = "memory";
  }

  private end(ending: Ending): void {
    if (this.stop.signal.aborted) return;
    this.ending = ending;
    Atomics.store(this.stopFlag, 0, 1);
    this.stop.abort();
  }
}

const isOutOfMemory = (error: unknown): boolean =>
  error instanceof Error &&
  (error.name === "OutOfMemory" || ("code" in error && error.code === "ERR_WORKER_OUT_OF_MEMORY"));

/** An error loses its class on the way between threads. */
function revive({ name, message, stack }: Failure): Error {
  if (name === "InputError") return new InputError(message);
  if (name === "VerificationError") return new VerificationError(message);
  return Object.assign(new Error(message), { name, stack });
}
