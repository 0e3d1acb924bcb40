import type { Dataset } from "../../data/dataset.js";
import { type Tree, treeOf } from "../../tree/tree.js";

/** What every saved model starts with: its format, and how its data was read. */
export interface Header<Format extends string>
  extends Omit<Tree, "format" | "target" | "classes" | "root"> {
  readonly format: Format;
}

export function headerOf<Format extends string>(format: Format, dataset: Dataset): Header<Format> {
  const { target, classes, root, ...header } = treeOf(dataset, {
    kind: "leaf",
    label: "",
    counts: [],
  });
  return { ...header, format };
}
