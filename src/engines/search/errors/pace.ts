import type { Kernel } from "./kernel.js";

/** About a millisecond of the kernel's work. */
export const SLICE = 4e6;

/** Unwinds a search whose allowance is spent. */
const PAUSED = new Error("the search was paused outside an allowance");

/** Deals out effort by the kernel's count of work, never by the clock, so that runs repeat. */
export class Pace {
  private deadline = Infinity;
  private nextCheckpoint = 0;

  constructor(
    private readonly kernel: Kernel,
    private readonly checkpoint: () => void,
  ) {}

  /** Lets the outside world in, if it is time to. */
  breathe(): void {
    const work = this.kernel.work();
    if (work < this.nextCheckpoint) return;
    this.nextCheckpoint = work + SLICE;
    this.checkpoint();
  }

  /** Marks a place where the search may be cut off. */
  tick(): void {
    this.breathe();
    const work = this.kernel.work();
    if (work > this.deadline) throw PAUSED;
    this.kernel.pauseAfter(Math.min(this.nextCheckpoint, this.deadline) - work);
  }

  /** The count of work at which `allowance` will be spent. */
  after(allowance: number): number {
    return this.kernel.work() + allowance;
  }

  /** Runs `search` until the count of work passes `deadline`, and says whether it finished. */
  until(deadline: number, search: () => void): boolean {
    if (this.kernel.work() > deadline) return false;
    const outer = this.deadline;
    this.deadline = deadline;
    this.kernel.pauseAfter(0);
    try {
      search();
      return true;
    } catch (thrown) {
      if (thrown !== PAUSED) throw thrown;
      return false;
    } finally {
      this.deadline = outer;
      this.kernel.pauseAfter(0);
      this.kernel.layGhosts();
    }
  }
}
