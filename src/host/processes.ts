// Other programs, and waiting for them.
export { type ChildProcess, execFile, fork, spawn } from "node:child_process";
export { once, setMaxListeners } from "node:events";
export type { Writable } from "node:stream";
export { setTimeout } from "node:timers/promises";

/** Throws an `InputError` where no other program can be run, which is never so in Node. */
export function requireProcesses(): void {}

export const thisProcess: NodeJS.Process = process;
