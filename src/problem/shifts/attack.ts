import { type Column, type Dataset, type Value, valueAt } from "../../data/dataset.js";
import { passes, type Test } from "../../data/test.js";
import { leavesFor } from "../../tree/route.js";
import type { Tree, TreeNode } from "../../tree/tree.js";
import type { ColumnShift, ShiftModel } from "./shift-model.js";

/** A test on the way to a leaf, and the answer that leads there. */
type Turn = readonly [test: Test, answer: boolean];

interface Landing {
  readonly value: Value;
  readonly price: number;
}

/** A leaf, with where each value of the columns on its path would have to go. */
interface Target {
  readonly label: string;
  readonly landings: readonly (readonly [column: Column, byCode: (code: number) => Landing])[];
}

export interface ShiftedRow {
  readonly row: number;
  readonly price: number;
  readonly predicted: string;
  readonly changes: readonly { column: string; from: Value; to: Value }[];
}

/**
 * The rows that a tree gets wrong as they are, and the most further rows that shifts within the
 * budget can spoil. It reads raw values, so it also checks the engines' adversary.
 */
export function attack(
  tree: Tree,
  dataset: Dataset,
  model: ShiftModel,
): { errors: number; shifted: ShiftedRow[] } {
  const targets = [...targetsOf(tree.root, [], dataset, model)];
  const options: { row: number; price: number; target: Target }[] = [];
  let errors = 0;
  leavesFor(tree, dataset).forEach(({ label }, row) => {
    if (dataset.weights[row] === 0) return;
    if (label !== dataset.classes[dataset.labels[row]]) {
      errors++;
      return;
    }
    let best: (typeof options)[number] | undefined;
    for (const target of targets) {
      if (target.label === label) continue;
      let price = 0;
      for (const [{ codes }, byCode] of target.landings) price += byCode(codes[row]).price;
      if (price < (best?.price ?? model.budget + 1)) best = { row, price, target };
    }
    if (best) options.push(best);
  });

  const shifted: ShiftedRow[] = [];
  let left = model.budget;
  for (const { row, price, target } of options.sort((a, b) => a.price - b.price)) {
    left -= price;
    if (left < 0) break;
    const changes = target.landings.map(([column, byCode]) => ({
      column: column.name,
      from: valueAt(column, row),
      to: byCode(column.codes[row]).value,
    }));
    const made = changes.filter(({ from, to }) => from !== to);
    shifted.push({ row, price, predicted: target.label, changes: made });
  }
  return { errors, shifted };
}

function* targetsOf(
  node: TreeNode,
  path: readonly Turn[],
  dataset: Dataset,
  model: ShiftModel,
): Generator<Target> {
  if (node.kind === "split") {
    yield* targetsOf(node.yes, [...path, [node.test, true]], dataset, model);
    yield* targetsOf(node.no, [...path, [node.test, false]], dataset, model);
    return;
  }
  const landings = dataset.columns.flatMap((column, at) => {
    const turns = path.filter(([test]) => test.column === column.name);
    const known: Landing[] = [];
    const byCode = (code: number): Landing => {
      known[code] ??= landingOf(column, code, turns, model.columns[at]);
      return known[code];
    };
    return turns.length > 0 ? [[column, byCode] as const] : [];
  });
  yield { label: node.label, landings };
}

/** The cheapest value that takes all these turns. */
function landingOf(column: Column, code: number, turns: Turn[], shift?: ColumnShift): Landing {
  const fits = (value: Value): boolean =>
    turns.every(([test, answer]) => passes(test, value) === answer);
  const start = column.values[code] ?? null;
  if (fits(start)) return { value: start, price: 0 };
  const stuck = { value: start, price: Infinity };
  if (!shift || start === null) return stuck;
  const marks = turns.flatMap(([test]) => marksOf(test));
  if (typeof start === "string") {
    const value = [...marks, ...column.values].find(fits);
    return value === undefined ? stuck : { value, price: shift.prices[code] };
  }

  const { numerator, denominator } = shift.step;
  const origin = Math.round(start * denominator);
  const valueAfter = (steps: number): number => (origin + steps * numerator) / denominator;
  const allowed = (steps: number): boolean => {
    const value = valueAfter(steps);
    const inBounds = value >= shift.low && value <= shift.high;
    return (steps > 0 ? shift.up : shift.down) && inBounds && fits(value);
  };
  // The nearest value that fits lies next to a threshold.
  const [steps] = marks
    .map((mark) => Math.round((Number(mark) * denominator - origin) / numerator))
    .flatMap((near) => [near - 1, near, near + 1])
    .filter(allowed)
    .sort((a, b) => Math.abs(a) - Math.abs(b));
  if (steps === undefined) return stuck;
  return { value: valueAfter(steps), price: Math.abs(steps) * shift.prices[code] };
}

/** The values at which a test's answer can change. */
function marksOf(test: Test): (number | string)[] {
  switch (test.kind) {
    case "atMost":
      return [test.threshold];
    case "equals":
      return [test.value];
    case "oneOf":
      return [...test.values];
    case "within":
      return test.intervals.flatMap((interval) => Object.values(interval).filter(Number.isFinite));
    case "present":
      return [];
  }
}
