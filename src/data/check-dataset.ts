import { InputError } from "../support/errors.js";
import type { Dataset } from "./dataset.js";

/** Catches a path, an array of rows or a missing `await` where a data set is needed. */
export function checkDataset(dataset: Dataset, caller: string): void {
  if (!ArrayBuffer.isView(dataset?.labels)) {
    throw new InputError(`${caller} takes a data set: pass it \`await readDataset(pathOrRows)\``);
  }
}
