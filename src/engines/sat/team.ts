// How threads share a proof. Each builds the same formulas on a solver of its own, and they deal
// out the cubes of each through shared memory. No thread waits for another, so one may start late
// or drop out.
import { range } from "../../support/numbers.js";

/** One thread's place among those of a run. */
export interface Team {
  /** From 0. */
  readonly member: number;
  readonly size: number;
  readonly shared: SharedArrayBuffer;
}

export const CUBES_PER_PASS = 32;
/** Statistics that add up over formulas and threads. */
export const TOTALS = [
  ...["formulas", "solverCalls", "encodeSeconds", "solveSeconds"],
  ...["conflicts", "decisions", "propagations", "windows"],
];

const MOST_THREADS = 64;
const MOST_ENTRIES = 2048;
const KEY_WORDS = 5;
/** An entry is its state, its key, and per cube its owner and the cost that is refuted in it. */
const ENTRY_WORDS = 1 + KEY_WORDS + 2 * CUBES_PER_PASS;
const [EMPTY, WRITING, READY] = [0n, 1n, 2n];
const TOTALS_WORDS = MOST_THREADS * TOTALS.length;

export const TEAM_BYTES = 8 * (TOTALS_WORDS + MOST_ENTRIES * ENTRY_WORDS);

const asWord = (value: number): bigint => BigInt(Math.min(value, Number.MAX_SAFE_INTEGER));

/** Which cubes of one pass over a formula are refuted, and which are being worked on. */
export class CubeLedger {
  private readonly owners: BigInt64Array;
  private readonly refuted: BigInt64Array;
  private readonly order: number[];
  private readonly me: bigint;

  /** Threads that give the same `key` must mean the same trees, cost and cubes by it. */
  constructor(count: number, key: readonly number[], team?: Team) {
    const words = (team && entryFor(team, key.map(asWord))) ?? new BigInt64Array(2 * count);
    this.owners = words.subarray(0, count);
    this.refuted = words.subarray(count, 2 * count);
    const { member = 0, size = 1 } = team ?? {};
    this.me = BigInt(member + 1);
    // Neighbouring cubes profit from each other's learned clauses, so threads start far apart.
    const start = Math.floor((count * (member >> 1)) / Math.ceil(size / 2));
    this.order = range(count).map((at) => (start + (member % 2 ? count - 1 - at : at)) % count);
  }

  /** A cube that may hold a model cheaper than `limit`. With `claim`, one that no other thread has. */
  open(limit: number, claim: boolean): number | undefined {
    return this.order.find(
      (cube) =>
        Atomics.load(this.refuted, cube) < asWord(limit) &&
        (!claim || [0n, this.me].includes(Atomics.compareExchange(this.owners, cube, 0n, this.me))),
    );
  }

  /** Two threads may overwrite each other here, which loses work but claims nothing false. */
  refute(cube: number, limit: number): void {
    if (Atomics.load(this.refuted, cube) < asWord(limit))
      Atomics.store(this.refuted, cube, asWord(limit));
  }
}

/** The first open cube of these ledgers: another thread's, if no other is left. */
export function nextCube(
  ledgers: readonly CubeLedger[],
  limit: number,
): [CubeLedger, number] | undefined {
  for (const claim of [true, false]) {
    for (const ledger of ledgers) {
      const cube = ledger.open(limit, claim);
      if (cube !== undefined) return [ledger, cube];
    }
  }
  return undefined;
}

/** Finds or starts the entry with this key. Undefined once the table is full. */
function entryFor({ shared }: Team, key: readonly bigint[]): BigInt64Array | undefined {
  for (let at = 0; at < MOST_ENTRIES; at++) {
    const entry = new BigInt64Array(shared, 8 * (TOTALS_WORDS + at * ENTRY_WORDS), ENTRY_WORDS);
    if (Atomics.compareExchange(entry, 0, EMPTY, WRITING) === EMPTY) {
      entry.set(key, 1);
      Atomics.store(entry, 0, READY);
    }
    while (Atomics.load(entry, 0) === WRITING);
    if (key.every((word, position) => entry[1 + position] === word))
      return entry.subarray(1 + KEY_WORDS);
  }
  return undefined;
}

/** A thread's statistics with the totals of all threads. The rest are the first thread's to give. */
export function pooledStatistics(
  { member, size, shared }: Team,
  own: Readonly<Record<string, number | string>>,
): Record<string, number | string> {
  const totals = new Float64Array(shared, 0, TOTALS_WORDS);
  const pooled = member === 0 ? { ...own } : {};
  TOTALS.forEach((key, at) => {
    if (own[key] === undefined) return;
    totals[at * MOST_THREADS + member] = Number(own[key]);
    const shares = totals.subarray(at * MOST_THREADS, at * MOST_THREADS + size);
    pooled[key] = shares.reduce((total, share) => total + share);
  });
  return pooled;
}
