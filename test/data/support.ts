import { join } from "node:path";
import { valueAt } from "../../src/data/dataset.js";
import { readDataset } from "../../src/data/index.js";
import { scratchFolder } from "../support/cli.js";

export const fileOf = (content, name = "d.csv") => join(scratchFolder({ [name]: content }), name);

export const read = (content, options = {}) => readDataset(fileOf(content), options);

export const cellsOf = (column) => Array.from(column.codes, (_, row) => valueAt(column, row));

/** All that a tree can depend on. */
export const contentOf = (dataset) => ({
  columns: dataset.columns.map((column) => [column.name, column.kind, cellsOf(column)]),
  target: dataset.target,
  labels: Array.from(dataset.labels, (label) => dataset.classes[label]),
  weights: [...dataset.weights],
});

export const notesOf = (dataset) => dataset.notes.join("\n");

/** The smallest pure tree, from the built library, whose threads load without the test runner. */
export const solved = async (dataset) => (await import("../../dist/src/index.js")).solve(dataset);
