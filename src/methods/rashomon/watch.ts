import { getHeapStatistics } from "../../host/machine.js";
import { pacer } from "../../host/pacing.js";
import type { StopReason } from "../../problem/outcome.js";
import { memoryBytesOf, type RunOptions } from "../../run/options.js";
import { OutOfMemory, Stopped } from "../../support/scoreboard.js";

/** Work that yields now and then, so that it can share the caller's thread. */
export type Steps<T> = Generator<void, T>;

/** Roughly how many inner-loop steps pass between two yields. */
const WORK_PER_YIELD = 100_000;

/** Holds a run to its time limit, its signal and its memory cap. */
export class Watch {
  readonly memoryBytes: number;
  readonly deadline: number;
  readonly signal: AbortSignal | undefined;
  /** An estimate of the memory that the run cannot do without. */
  heldBytes = 0;
  private readonly started = performance.now();
  private readonly pace = pacer();
  private work = 0;

  constructor(options: RunOptions & { readonly signal?: AbortSignal }) {
    this.deadline = this.started + 1000 * (options.timeLimit ?? Infinity);
    this.signal = options.signal;
    this.memoryBytes = Math.min(memoryBytesOf(options), getHeapStatistics().heap_size_limit / 2);
  }

  get seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  /** Counts work, and says whether it is time to yield. */
  due(work: number): boolean {
    this.work += work;
    if (this.work < WORK_PER_YIELD) return false;
    this.work = 0;
    return true;
  }

  hold(bytes: number): void {
    this.heldBytes += bytes;
    if (this.heldBytes > this.memoryBytes) throw new OutOfMemory("the set outgrew --memory");
  }

  stopIfOver(): void {
    if (this.signal?.aborted || performance.now() >= this.deadline) throw new Stopped();
  }

  /** As `stopIfOver`, and it may give a promise to await. */
  pause(): Promise<void> | undefined {
    this.stopIfOver();
    return this.pace();
  }

  async complete<T>(steps: Steps<T>): Promise<T> {
    for (;;) {
      const pause = this.pause();
      if (pause) await pause;
      const step = steps.next();
      if (step.done) return step.value;
    }
  }

  /** Names the limit behind an error. Any other error is thrown again. */
  reasonFor(error: unknown): StopReason {
    if (error instanceof OutOfMemory) return "memory";
    if (!(error instanceof Stopped)) throw error;
    if (this.signal?.aborted) return "aborted";
    return performance.now() >= this.deadline ? "timeout" : "incomplete";
  }
}
