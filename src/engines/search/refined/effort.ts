const WORK_PER_CHECKPOINT = 1 << 18;

/** Unwinds a search whose allowance is spent. What it finished stays in the cache. */
const PAUSED = new Error("the search was paused outside an allowance");

/** Counts work in steps of a few nanoseconds rather than by the clock, so that runs repeat. */
export class Effort {
  work = 0;
  private nextCheckpoint = WORK_PER_CHECKPOINT;
  private pauseAt = Infinity;

  constructor(private readonly checkpoint: () => void) {}

  spend(work: number): void {
    this.work += work;
    if (this.work < this.nextCheckpoint) return;
    this.nextCheckpoint = this.work + WORK_PER_CHECKPOINT;
    this.checkpoint();
  }

  /** Marks a place where a search with an allowance may be cut off; with `now`, it is. */
  mayPause(now: boolean): void {
    if (now ? this.pauseAt < Infinity : this.work > this.pauseAt) throw PAUSED;
  }

  /** Runs `search` for at most so much work, and says whether it finished. */
  within(allowance: number, search: () => void): boolean {
    this.pauseAt = this.work + allowance;
    try {
      search();
    } catch (thrown) {
      if (thrown === PAUSED) return false;
      throw thrown;
    } finally {
      this.pauseAt = Infinity;
    }
    return true;
  }
}
