// The threads that all calls share.
import { availableParallelism } from "../machine.js";
import type { Thread } from "./messages.js";
import { startThread } from "./start.js";

/** An idle thread holds the memory of its last job, so it is kept only briefly. */
const IDLE_MILLISECONDS = 2000;
const WARM_MILLISECONDS = 60_000;

/** Threads that must be had together, since their jobs may wait for each other. */
interface Claim {
  readonly count: number;
  /** How many threads may be busy once these are. */
  readonly limit: number;
  readonly helper: boolean;
  grant(threads: Thread[]): void;
}

const idle = new Map<Thread, ReturnType<typeof setTimeout>>();
const waiting = new Set<Claim>();
let busy = 0;

/**
 * Waits for room, first come first served. Gives no threads if `stop` fires first. The pool has
 * two threads a core, so that a short call need not wait behind a long one that has every core.
 */
export const takeThreads = (count: number, stop: AbortSignal): Promise<Thread[]> =>
  claim({ count, limit: Math.max(count, 4, 2 * availableParallelism()), helper: false }, stop);

/**
 * One thread for a job that only helps its run, of `runSize` jobs in all. It waits for a free
 * core, unless the run has asked for more threads than there are cores.
 */
export const takeHelperThread = (runSize: number, stop: AbortSignal): Promise<Thread[]> =>
  claim({ count: 1, limit: Math.max(runSize, availableParallelism()), helper: true }, stop);

/** Every thread that was taken must come back. One that is not `reusable` is terminated. */
export function returnThread(thread: Thread, reusable: boolean): void {
  busy--;
  if (reusable) rest(thread, IDLE_MILLISECONDS);
  else discard(thread);
  grantClaims();
}

/** Starts a thread and loads a job's module while the caller does something else. */
export function warmWorker(module?: string): void {
  const thread = wake();
  if (module) thread.order({ kind: "preload", module });
  rest(thread, WARM_MILLISECONDS);
}

function claim(terms: Omit<Claim, "grant">, stop: AbortSignal): Promise<Thread[]> {
  if (stop.aborted || terms.count === 0) return Promise.resolve([]);
  return new Promise((resolve) => {
    const withdraw = (): void => {
      mine.grant([]);
      grantClaims();
    };
    const mine: Claim = {
      ...terms,
      grant(threads) {
        waiting.delete(mine);
        stop.removeEventListener("abort", withdraw);
        resolve(threads);
      },
    };
    stop.addEventListener("abort", withdraw);
    waiting.add(mine);
    grantClaims();
  });
}

function grantClaims(): void {
  for (const helpers of [false, true]) {
    for (const { count, limit, helper, grant } of waiting) {
      if (helper !== helpers) continue;
      if (busy + count <= limit) {
        busy += count;
        grant(Array.from({ length: count }, wake));
      } else if (!helper) return;
    }
  }
}

function wake(): Thread {
  const [resting] = idle;
  if (!resting) return startThread();
  const [thread, expiry] = resting;
  clearTimeout(expiry);
  idle.delete(thread);
  thread.keepAlive(true);
  return thread;
}

function rest(thread: Thread, milliseconds: number): void {
  thread.listener = { report() {}, crash: () => discard(thread) };
  thread.keepAlive(false);
  const expiry = setTimeout(() => discard(thread), milliseconds);
  // A browser's timers are plain numbers.
  expiry.unref?.();
  idle.set(thread, expiry);
}

function discard(thread: Thread): void {
  clearTimeout(idle.get(thread));
  idle.delete(thread);
  thread.listener = undefined;
  thread.terminate();
}
