// What passes between a supervisor and its worker thread.
import type { MessagePort } from "node:worker_threads";
import type { News } from "../../support/scoreboard.js";

export interface Assignment<T> {
  /** A path under `dist/`. */
  readonly module: string;
  readonly input: unknown;
  readonly known: readonly News<T>[];
  readonly port: MessagePort;
  /** Becomes 1 when the job must stop. */
  readonly stop: Int32Array;
}

export interface Failure {
  readonly name: string;
  readonly message: string;
  readonly stack?: string;
}

export type Report<T> = News<T> | { readonly kind: "finished"; readonly failure?: Failure };
