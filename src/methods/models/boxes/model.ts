import type { Header } from "../header.js";
import type { Condition } from "../lists/model.js";

export interface Box {
  /** Its faces. */
  readonly conditions: readonly Condition[];
  /** The negative and positive training rows, by weight, in this box and no earlier one. */
  readonly counts: readonly number[];
}

/** A row inside any box is positive. As JSON it is the saved format. */
export interface BoxDrawing extends Header<"treesat-boxes"> {
  /** Absent when the negative side joins several classes, so that no column holds these labels. */
  readonly target?: string;
  readonly positive: string;
  readonly negative: string;
  readonly boxes: readonly Box[];
  /** The negative and positive training rows outside every box. */
  readonly outside: readonly number[];
}
