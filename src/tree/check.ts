import { cite } from "../data/cells.js";
import type { ColumnKind } from "../data/dataset.js";
import { DATE_ORDERS } from "../data/date-text.js";
import { checkArgument, expecting } from "../support/arguments.js";
import { InputError } from "../support/errors.js";
import type { Tree } from "./tree.js";

/** Deep enough for any tree worth keeping, and safe for code that walks one recursively. */
export const DEEPEST_TREE = 2000;

/** The last instant of the year 9999 and the first of the year 0, which ISO dates can spell. */
const [EARLIEST, LATEST] = [-62_167_219_200_000, 253_402_300_799_999];

type Fields = Readonly<Record<string, unknown>>;

export const isFields = (value: unknown): value is Fields =>
  typeof value === "object" && value !== null && !Array.isArray(value);
export const isText = (value: unknown): value is string => typeof value === "string";
export const isAmount = (value: unknown): boolean =>
  Number.isFinite(value) && (value as number) >= 0;
export const isListOf = (value: unknown, fits: (item: unknown) => boolean): value is unknown[] =>
  Array.isArray(value) && value.every(fits);
const isTexts = (value: unknown): value is string[] => isListOf(value, isText);

const TREE = expecting(
  "a tree, such as `outcome.tree` or `readTree(path)`",
  (given) =>
    isFields(given) &&
    isFields(given.root) &&
    Array.isArray(given.classes) &&
    Array.isArray(given.columns),
);

/** Catches a script's wrong argument, most often the whole outcome, without walking the tree. */
export const requireTree = (given: unknown, caller: string): void =>
  checkArgument(caller, "tree", given, TREE);

/** Checks everything that predicting, drawing and exporting rely on. */
export function checkTree(json: unknown, source: string): Tree {
  const fault = (cause: string): InputError => new InputError(`${source}: ${cause}`);
  if (!isFields(json) || json.format !== "treesat-tree") {
    const found = isFields(json) && isText(json.format) ? `, but ${cite(json.format)}` : "";
    throw fault(`this is not a saved tree: its "format" is not "treesat-tree"${found}`);
  }
  if (Number.isInteger(json.version) && (json.version as number) > 1) {
    throw fault(
      `the tree has format version ${json.version}, and this treesat reads 1; upgrade treesat`,
    );
  }
  const cause = headFault(json);
  if (cause) throw fault(cause);
  const tree = json as unknown as Tree;
  const kinds = new Map(tree.columns.map(({ name, kind }) => [name, kind]));
  if (kinds.size < tree.columns.length) throw fault('"columns" repeats a name');

  const classes = new Set(tree.classes);
  const pending = [{ node: json.root, path: "root", depth: 0 }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { node, path, depth } = next;
    if (depth > DEEPEST_TREE)
      throw fault(`the tree is deeper than the limit of ${DEEPEST_TREE} levels`);
    const isSplit = isFields(node) && node.kind === "split";
    const problem = isSplit ? testFault(node.test, kinds) : leafFault(node, classes);
    if (problem) throw fault(`at ${path.length > 80 ? `...${path.slice(-80)}` : path}: ${problem}`);
    for (const side of isSplit ? ["no", "yes"] : []) {
      pending.push({ node: (node as Fields)[side], path: `${path}.${side}`, depth: depth + 1 });
    }
  }
  return tree;
}

export function headFault({
  version,
  target,
  classes,
  columns,
  reading = {},
}: Fields): string | undefined {
  const isColumn = (column: unknown): boolean =>
    isFields(column) &&
    isText(column.name) &&
    ["numeric", "date", "categorical"].includes(column.kind as string);
  if (version !== 1) return '"version" must be 1';
  if (!isText(target)) return '"target" must be text';
  if (!isTexts(classes) || new Set(classes).size < classes.length)
    return '"classes" must list distinct texts';
  if (!isListOf(columns, isColumn))
    return '"columns" must list a name and a kind (numeric, date or categorical) for each';
  return isReading(reading) ? undefined : '"reading" is malformed';
}

/** Whether the value is an object whose fields are each absent or fitting. */
const hasOptional = (value: unknown, fits: Record<string, (field: unknown) => boolean>): boolean =>
  isFields(value) &&
  Object.keys(fits).every((key) => value[key] === undefined || fits[key](value[key]));

const isSwitch = (value: unknown): boolean => typeof value === "boolean";

const isColumnReading = (value: unknown): boolean =>
  hasOptional(value, {
    decimal: (mark) => mark === "point" || mark === "comma",
    unit: isText,
    dateOrder: (order) => DATE_ORDERS.some((known) => known === order),
    datePattern: isText,
    microseconds: isSwitch,
    order: isTexts,
    exact: isSwitch,
    missing: isTexts,
  }) && isText((value as Fields).name);

const isReading = (value: unknown): boolean =>
  hasOptional(value, {
    missing: isTexts,
    sequences: isTexts,
    width: isAmount,
    names: isTexts,
    separator: isText,
    charset: isText,
    columns: (columns) => isListOf(columns, isColumnReading),
  });

function leafFault(node: unknown, classes: ReadonlySet<string>): string | undefined {
  if (!isFields(node) || node.kind !== "leaf")
    return 'expected a node whose "kind" is "leaf" or "split"';
  const { label, counts, value, estimate } = node;
  if (!isText(label)) return '"label" must be text';
  if (!isListOf(counts, isAmount)) return '"counts" must list numbers, 0 or more';
  if (estimate !== undefined) {
    const { mean, deviation, norm } = isFields(estimate) ? estimate : ({} as Fields);
    if (![mean, deviation, norm].every(isAmount))
      return '"estimate" must hold a mean, a deviation and a norm';
  }
  if (classes.size === 0)
    return Number.isFinite(value) ? undefined : 'without classes, a leaf needs a number as "value"';
  if (value !== undefined) return 'only a tree without classes has a "value"';
  if (!classes.has(label)) return `the label ${cite(label)} is not in "classes"`;
  return counts.length === classes.size
    ? undefined
    : '"counts" must have one number for each class';
}

export function testFault(
  test: unknown,
  kinds: ReadonlyMap<string, ColumnKind>,
): string | undefined {
  if (!isFields(test) || !isText(test.column)) return 'a split needs a "test" with a "column"';
  const kind = kinds.get(test.column);
  if (kind === undefined) return `the column ${cite(test.column)} is not in "columns"`;
  const isBound = (bound: unknown): boolean =>
    Number.isFinite(bound) &&
    (kind !== "date" || ((bound as number) >= EARLIEST && (bound as number) <= LATEST));
  const isInterval = (each: unknown): boolean =>
    isFields(each) && [each.above, each.atMost].every((end) => end === undefined || isBound(end));
  const fits =
    kind === "categorical"
      ? (test.kind === "equals" && isText(test.value)) ||
        (test.kind === "oneOf" && isTexts(test.values))
      : (test.kind === "atMost" && isBound(test.threshold)) ||
        (test.kind === "within" && isListOf(test.intervals, isInterval));
  if (fits || test.kind === "present") return undefined;
  const offered =
    kind === "categorical"
      ? '"equals" with a "value", "oneOf" with "values"'
      : '"atMost" with a "threshold", "within" with "intervals"';
  return `a test on the ${kind} column ${cite(test.column)} must be ${offered}, or "present"`;
}
