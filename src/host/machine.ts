export { arch, availableParallelism, cpus, tmpdir, totalmem, type } from "node:os";
export { getHeapStatistics } from "node:v8";

export const platform: string = process.platform;
export const environment: Readonly<Record<string, string | undefined>> = process.env;

/** Zeroed bytes that every thread to which they are sent can see. */
export const sharedMemory = (bytes: number): SharedArrayBuffer => new SharedArrayBuffer(bytes);
export const sharesMemory: boolean = true;

/** Resolves when timers, signals and messages have had their turn. */
export const nextTurn = (): Promise<void> => new Promise((resume) => setImmediate(resume));
