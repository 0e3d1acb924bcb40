import { NamedError, VerificationError } from "./errors.js";

/** Compared by the first number, then the second. Lower is better. */
export type Score = readonly [first: number, second: number];

/** The lower bound that proves there is no solution. */
export const IMPOSSIBLE: Score = [Infinity, Infinity];

export const isBelow = (a: Score, b: Score): boolean =>
  a[0] < b[0] || (a[0] === b[0] && a[1] < b[1]);

export interface Scored<T> {
  readonly value: T;
  readonly score: Score;
}

/** One change to a scoreboard. */
export type News<T> =
  | { readonly kind: "solution"; readonly solution: Scored<T> }
  | { readonly kind: "bound"; readonly bound: Score }
  | { readonly kind: "evidence"; readonly evidence: unknown }
  | { readonly kind: "statistics"; readonly statistics: Record<string, number | string> };

/** Unwinds an engine that has been told to stop. */
export class Stopped extends NamedError {
  override readonly name: string = "Stopped";
}

/** Ends an engine that ran out of memory. What it had posted still stands. */
export class OutOfMemory extends NamedError {
  override readonly name: string = "OutOfMemory";
}

/** Ties a scoreboard to the rest of a run. */
export interface Link<T> {
  publish(news: News<T>): void;
  /** Delivers what others have found, and throws `Stopped` if the run is over. */
  poll(): void;
}

/**
 * The best solution and the proven lower bound. Engines report no status: a result is optimal
 * only when the two meet, so no limit or failure can pass for a proof.
 */
export class Scoreboard<T> {
  best: Scored<T> | undefined;
  /** No solution scores below this. */
  lowerBound: Score = [-Infinity, -Infinity];
  readonly statistics: Record<string, number | string> = {};
  /** What threads have sent for a certificate. */
  readonly evidence: unknown[] = [];
  link: Link<T> | undefined;

  /** The score to beat. */
  get upperBound(): Score {
    return this.best?.score ?? IMPOSSIBLE;
  }

  /** Whether the best solution is proven optimal, or it is proven that there is none. */
  get settled(): boolean {
    return !isBelow(this.lowerBound, this.upperBound);
  }

  /** Keeps the solution if it is the best so far, and says whether it was. */
  offer(solution: Scored<T> | undefined): boolean {
    return solution !== undefined && this.post({ kind: "solution", solution });
  }

  raise(bound: Score): void {
    this.post({ kind: "bound", bound });
  }

  /** Sets statistics. Record as the work goes: the run may end at any offer or checkpoint. */
  record(statistics: Record<string, number | string>): void {
    this.post({ kind: "statistics", statistics });
  }

  /** Sends the supervisor what a certificate needs. Call it before raising the bound it proves. */
  submit(evidence: unknown): void {
    if (this.link) this.link.publish({ kind: "evidence", evidence });
    else this.evidence.push(evidence);
  }

  /** Call every few milliseconds: takes in other threads' bounds, and may throw `Stopped`. */
  checkpoint(): void {
    this.link?.poll();
  }

  /** Applies news without publishing it, and says whether anything changed. */
  absorb(news: News<T>): boolean {
    if (news.kind === "evidence") {
      this.evidence.push(news.evidence);
      return false;
    }
    if (news.kind === "statistics") Object.assign(this.statistics, news.statistics);
    else if (news.kind === "bound") {
      if (!isBelow(this.lowerBound, news.bound)) return false;
      this.lowerBound = news.bound;
    } else {
      if (!isBelow(news.solution.score, this.upperBound)) return false;
      this.best = news.solution;
    }
    if (isBelow(this.upperBound, this.lowerBound)) {
      throw new VerificationError(
        `a solution scores [${this.upperBound}], below the proven bound [${this.lowerBound}]`,
      );
    }
    return true;
  }

  private post(news: News<T>): boolean {
    const changed = this.absorb(news);
    if (changed) this.link?.publish(news);
    return changed;
  }
}
