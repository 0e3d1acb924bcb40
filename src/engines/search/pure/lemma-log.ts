// The lemmas of a run, for a certificate. All threads append to one array, so that each can cite
// the others' lemmas, and the supervisor can read them however a thread ends.
import type { RankTree } from "../../../problem/rank-tree.js";
import { OutOfMemory, type Scoreboard } from "../../../support/scoreboard.js";

/** A lemma is its position in the array. These are the words from there on. */
export const HEAD = 0;
/** For a split, its depth times 2^16 plus its bound, where 0 stands for infinity. */
export const LIMITS = 1;
/** Zero, and left to whoever writes the lemmas out. */
export const USES = 2;
/** Earlier lemmas for a split, and otherwise rows of the instance. */
export const CITED = 3;

/** `HEAD` holds four times the number of things cited, plus one of these. */
export const [SPLIT, LONERS, PAIRS] = [0, 1, 2];

/** Word 0 counts the words that threads have reserved, this many at a time. */
const RESERVED_AT_ONCE = 1 << 14;

/** Shared memory, or where there is none, how many bytes the lone thread may take. */
export type LemmaStore = SharedArrayBuffer | number;

/** A thread's word that a lemma bounds the whole data. */
export interface Conclusion {
  readonly lemma: number;
  /** Without shared memory: the words that follow those of the conclusion before. */
  readonly words?: Int32Array;
}

export class LemmaLog {
  readonly words: Int32Array;
  private next = 0;
  private end = 0;
  private sent = 0;

  constructor(
    private readonly store: LemmaStore,
    private readonly board: Scoreboard<RankTree>,
  ) {
    this.words = new Int32Array(typeof store === "number" ? new ArrayBuffer(store) : store);
  }

  /** A new lemma, which cites `count` things. */
  add(rule: number, count: number, cited: (at: number) => number, limits = 0): number {
    if (this.next + CITED + count > this.end) this.reserve(CITED + count);
    const { words, next: lemma } = this;
    this.next += CITED + count;
    words[lemma + HEAD] = 4 * count + rule;
    words[lemma + LIMITS] = limits;
    for (let at = 0; at < count; at++) words[lemma + CITED + at] = cited(at);
    return lemma;
  }

  /** Call it before raising the bound that the lemma proves. */
  conclude(lemma: number): void {
    const unseen = typeof this.store === "number";
    const words = unseen ? this.words.slice(this.sent, this.next) : undefined;
    this.sent = this.next;
    this.board.submit({ lemma, words } satisfies Conclusion);
  }

  /** Ends the thread once any has run out of room, since no bound can rise after that. */
  checkRoom(): void {
    if (Atomics.load(this.words, 0) < this.words.length) return;
    const message = "the certificate's lemmas outgrew --memory";
    this.board.record({ memoryLimit: message });
    throw new OutOfMemory(message);
  }

  private reserve(least: number): void {
    const count = Math.max(least, RESERVED_AT_ONCE);
    const start = 1 + Atomics.add(this.words, 0, count);
    this.checkRoom();
    [this.next, this.end] = [start, start + count];
  }
}

/** What a lemma says: no pure tree within `depth` has fewer than `bound` splits. */
export function limitsOf(words: Int32Array, lemma: number): { depth: number; bound: number } {
  const [rule, count] = [words[lemma + HEAD] & 3, words[lemma + HEAD] >> 2];
  if (rule !== SPLIT) return { depth: Infinity, bound: rule === LONERS ? count - 1 : count / 2 };
  const limits = words[lemma + LIMITS];
  return { depth: limits >> 16 || Infinity, bound: limits & 0xffff || Infinity };
}
