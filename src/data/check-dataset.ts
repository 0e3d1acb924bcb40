import { checkArgument, expecting } from "../support/arguments.js";
import type { Dataset } from "./dataset.js";

export const DATASET = expecting(
  "a data set: pass `await readDataset(pathOrRows)`",
  (value) =>
    ArrayBuffer.isView((value as Dataset)?.labels) && Array.isArray((value as Dataset).columns),
);

/** Catches a path, an array of rows or a missing `await` where a data set is needed. */
export const checkDataset = (dataset: Dataset, caller: string, name = "dataset"): void =>
  checkArgument(caller, name, dataset, DATASET);
