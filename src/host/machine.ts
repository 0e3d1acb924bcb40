export { arch, availableParallelism, cpus, endianness, tmpdir, totalmem, type } from "node:os";
export { getHeapStatistics } from "node:v8";

export const platform: string = process.platform;
export const environment: Readonly<Record<string, string | undefined>> = process.env;
