export { arch, availableParallelism, cpus, endianness, tmpdir, totalmem, type } from "node:os";
export { getHeapStatistics } from "node:v8";
