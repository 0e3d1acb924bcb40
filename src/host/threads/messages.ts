// What passes between a thread and the one that started it.
import { InputError, VerificationError } from "../../support/errors.js";
import { type News, OutOfMemory } from "../../support/scoreboard.js";

/** Each `module` is a path under `dist/`. */
export type Order =
  | { readonly kind: "preload"; readonly module: string }
  | { readonly kind: "request"; readonly module: string; readonly request: unknown }
  | {
      readonly kind: "job";
      readonly module: string;
      readonly input: unknown;
      readonly known: readonly News<unknown>[];
      /** Becomes 1 when the job must stop. */
      readonly stop: Int32Array;
    };

/** A job or request ends with one `finished`. */
export type Report<T = unknown> =
  News<T> | { readonly kind: "finished"; readonly reply?: unknown; readonly failure?: Failure };

/** A thread, as seen by the one that started it. */
export interface Thread {
  /** Set by whoever uses the thread. */
  listener?: { report(report: Report): void; crash(error: unknown): void };
  /** Read when the thread is idle. */
  order(order: Order): void;
  /** Read at the next checkpoint of the job that is running. */
  tell(news: News<unknown>): void;
  /** Whether the program must wait for this thread before it exits. */
  keepAlive(wanted: boolean): void;
  terminate(): void;
}

/** The other end of a `Thread`. */
export interface Parent {
  onOrder(obey: (order: Order) => void): void;
  report(report: Report): void;
  /** What the parent has told since the last call. It does not wait. */
  news(): News<unknown>[];
}

/** An error loses its class on the way between threads. */
export interface Failure {
  readonly name: string;
  readonly message: string;
  readonly stack?: string;
}

export function failureOf(thrown: unknown): Failure {
  const { name, message, stack } = thrown instanceof Error ? thrown : new Error(String(thrown));
  return { name, message, stack };
}

export function revive({ name, message, stack }: Failure): Error {
  if (name === "InputError") return new InputError(message);
  if (name === "VerificationError") return new VerificationError(message);
  if (name === "OutOfMemory") return new OutOfMemory(message);
  return Object.assign(new Error(message), { name, stack });
}
