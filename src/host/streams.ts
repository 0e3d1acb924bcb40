import type { Readable, Writable } from "node:stream";

export const standardInput = (): Readable => process.stdin;
export const standardOutput = (): Writable => process.stdout;
