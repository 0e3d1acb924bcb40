export type { Dataset } from "./dataset.js";
export type { DataSource } from "./open.js";
export type { DataOptions } from "./options.js";
export { readDataset } from "./read.js";
export type { Test } from "./test.js";
