import { checkDataset } from "../../data/check-dataset.js";
import type { Dataset, Value } from "../../data/dataset.js";
import { attack } from "../../problem/shifts/attack.js";
import { SHIFT_UNIT, shiftModel } from "../../problem/shifts/shift-model.js";
import { checkUnweighted } from "../../problem/terms/combinations.js";
import { SHIFT_OPTIONS, type ShiftOptions } from "../../problem/terms/options.js";
import { withoutWeightlessRows } from "../../problem/weights.js";
import { InputError } from "../../support/errors.js";
import { sum } from "../../support/numbers.js";
import { checkOptions } from "../../support/option-table.js";
import { checkTree } from "../../tree/check.js";
import type { Tree, TreeNode } from "../../tree/tree.js";

export interface StressResult {
  readonly rows: number;
  /** With no shift. */
  readonly errors: number;
  readonly worstErrors: number;
  readonly budget: number;
  readonly spent: number;
  /** A worst case: the rows that it spoils, cheapest first. */
  readonly shifts: readonly {
    /** The row's line in its file. */
    readonly line: number;
    readonly label: string;
    readonly predicted: string;
    readonly cost: number;
    readonly changes: readonly { column: string; from: Value; to: Value }[];
  }[];
}

const testedColumns = (node: TreeNode): string[] =>
  node.kind === "leaf"
    ? []
    : [node.test.column, ...testedColumns(node.yes), ...testedColumns(node.no)];

/** The most errors that shifts of the rows within one shared budget can cause. Exact. */
export function stress(tree: Tree, dataset: Dataset, options: ShiftOptions = {}): StressResult {
  checkTree(tree, "the tree");
  checkDataset(dataset, "stress");
  checkOptions(SHIFT_OPTIONS, options);
  checkUnweighted(dataset, "stress");
  if (tree.classes.length === 0) {
    throw new InputError("stress counts errors, so it needs a classification tree");
  }
  const tested = new Set(testedColumns(tree.root));
  for (const { name, kind } of tree.columns.filter((column) => tested.has(column.name))) {
    if (!dataset.columns.some((column) => column.name === name && column.kind === kind)) {
      throw new InputError(
        `${dataset.source}: the tree needs a ${kind} column ${JSON.stringify(name)}`,
      );
    }
  }

  const rows = withoutWeightlessRows(dataset);
  const model = shiftModel(rows, options, (name) => tested.has(name));
  const { errors, shifted } = attack(tree, rows, model);
  return {
    rows: sum(rows.weights),
    errors,
    worstErrors: errors + shifted.length,
    budget: model.budget / SHIFT_UNIT,
    spent: sum(shifted.map(({ price }) => price)) / SHIFT_UNIT,
    shifts: shifted.map(({ row, predicted, price, changes }) => ({
      line: rows.lines[row],
      label: rows.classes[rows.labels[row]],
      predicted,
      cost: price / SHIFT_UNIT,
      changes,
    })),
  };
}
