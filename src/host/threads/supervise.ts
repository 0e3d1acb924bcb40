import { type News, type Scoreboard, Stopped } from "../../support/scoreboard.js";
import { sharedMemory, sharesMemory } from "../machine.js";
import { type Report, revive, type Thread } from "./messages.js";
import { returnThread, takeHelperThread, takeThreads } from "./pool.js";

export interface ThreadJob {
  /** A path under `dist/` to a module that exports a `Job` named `job`. */
  readonly module: string;
  readonly input: unknown;
  /**
   * Makes the job a helper, which starts after this many milliseconds, so that short runs pay for
   * one thread only. It starts later or never if no core is free, and never without shared memory.
   */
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
  private readonly stopFlag = new Int32Array(sharedMemory(4));
  private readonly threads = new Set<Thread>();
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
    const needed = takeThreads(jobs.filter(needsThread).length, this.stop.signal);
    const perform = async (job: ThreadJob | LocalJob): Promise<void> => {
      if (typeof job === "function")
        return this.stop.signal.aborted ? undefined : job(this.stop.signal);
      const thread = job.delay ? await this.helperThread(job.delay) : (await needed).pop();
      if (thread) await this.inThread(job, thread);
    };
    await Promise.all(jobs.map((job) => perform(job).catch((error) => this.fail(error))));

    clearTimeout(timer);
    signal?.removeEventListener("abort", abort);
    board.link = undefined;
    if (this.failures.length > 0) throw this.failures[0];
    return this.ending;
  }

  private async helperThread(delay: number): Promise<Thread | undefined> {
    const { signal } = this.stop;
    if (!sharesMemory || signal.aborted) return undefined;
    await new Promise<void>((resume) => {
      const timer = setTimeout(resume, delay);
      signal.addEventListener("abort", () => resume(void clearTimeout(timer)));
    });
    return (await takeHelperThread(this.plan.jobs.length, signal)).pop();
  }

  private inThread({ module, input, delay }: ThreadJob, thread: Thread): Promise<void> | undefined {
    if (this.stop.signal.aborted) return void returnThread(thread, true);
    const { board } = this.plan;
    const known: News<T>[] = [{ kind: "bound", bound: board.lowerBound }];
    if (board.best) known.push({ kind: "solution", solution: board.best });
    this.threads.add(thread);

    return new Promise((resolve, reject) => {
      let grace: ReturnType<typeof setTimeout> | undefined;
      const onStop = (): void => {
        // A helper may still be loading: the result does not wait for it.
        if (delay) leave(false);
        else grace = setTimeout(() => leave(false), GRACE_MILLISECONDS);
      };
      const leave = (reusable: boolean, error?: unknown): void => {
        if (!this.threads.delete(thread)) return;
        clearTimeout(grace);
        this.stop.signal.removeEventListener("abort", onStop);
        returnThread(thread, reusable);
        if (error === undefined) resolve();
        else reject(error);
      };
      this.stop.signal.addEventListener("abort", onStop);
      thread.listener = {
        crash: (error) => leave(false, error),
        report: (report: Report<T>) => {
          try {
            if (report.kind === "finished") {
              leave(!report.failure, report.failure && revive(report.failure));
            } else if (board.absorb(report)) this.spread(report, thread);
          } catch (error) {
            leave(false, error);
          }
        },
      };
      thread.order({ kind: "job", module, input, known, stop: this.stopFlag });
    });
  }

  private spread(news: News<T>, source?: Thread): void {
    if (news.kind === "statistics") return;
    for (const thread of this.threads) if (thread !== source) thread.tell(news);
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

const needsThread = (job: ThreadJob | LocalJob): boolean => typeof job !== "function" && !job.delay;

const isOutOfMemory = (error: unknown): boolean =>
  error instanceof Error &&
  (error.name === "OutOfMemory" || ("code" in error && error.code === "ERR_WORKER_OUT_OF_MEMORY"));
