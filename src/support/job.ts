import type { Scoreboard } from "./scoreboard.js";

/** Work that runs in a thread of its own. A job's module exports it as `job`. */
export type Job<Input, T> = (input: Input, board: Scoreboard<T>) => void | Promise<void>;
