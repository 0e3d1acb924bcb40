// Other programs, and waiting for them.
export { type ChildProcess, execFile, fork, spawn } from "node:child_process";
export { once, setMaxListeners } from "node:events";
export type { Writable } from "node:stream";
export { setTimeout } from "node:timers/promises";
