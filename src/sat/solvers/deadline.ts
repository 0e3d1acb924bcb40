import { amount, type OptionTable } from "../../support/option-table.js";
import { OutOfMemory, Stopped } from "../../support/scoreboard.js";

export interface Limits {
  /** In seconds. */
  readonly timeLimit?: number;
  readonly signal?: AbortSignal;
}

export const LIMIT_OPTIONS: OptionTable<Omit<Limits, "signal">> = {
  timeLimit: amount("SECONDS", "stop then, with the best model so far"),
};

export type StopReason = "timeout" | "aborted" | "memory";

const LONGEST_TIMER = 2 ** 31 - 1;

/** One signal for a time limit and the caller's own. Call `end` when the work is over. */
export class Deadline {
  private readonly controller = new AbortController();
  readonly signal: AbortSignal = this.controller.signal;
  private readonly timer: ReturnType<typeof setTimeout> | undefined;
  private readonly onAbort = (): void => this.controller.abort(this.limits.signal?.reason);

  constructor(private readonly limits: Limits) {
    const milliseconds = 1000 * (limits.timeLimit ?? Infinity);
    const expire = (): void =>
      this.controller.abort(new DOMException("the time limit was reached", "TimeoutError"));
    if (milliseconds <= LONGEST_TIMER) this.timer = setTimeout(expire, milliseconds);
    this.timer?.unref?.();
    if (limits.signal?.aborted) this.onAbort();
    limits.signal?.addEventListener("abort", this.onAbort);
  }

  /** Why the work threw `error`. Any error that is no stop is thrown again. */
  reasonFor(error: unknown): StopReason {
    if (error instanceof OutOfMemory) return "memory";
    const stopped = error instanceof Stopped || error === this.signal.reason;
    if (!stopped || !this.signal.aborted) throw error;
    return this.limits.signal?.aborted ? "aborted" : "timeout";
  }

  end(): void {
    clearTimeout(this.timer);
    this.limits.signal?.removeEventListener("abort", this.onAbort);
  }
}
