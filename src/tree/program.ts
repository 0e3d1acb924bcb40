import { DEFAULT_MISSING, quoted, unicodeEscape } from "../data/cells.js";
import { type ColumnKind, columnReadings } from "../data/dataset.js";
import { contradictsIso } from "../data/date-pattern.js";
import { dateText } from "../data/date-text.js";
import { POINT_OR_THOUSANDS, plainNumber } from "../data/number-text.js";
import { letterOf } from "../data/sequences.js";
import { type Synonym, synonymsOf } from "../data/synonyms.js";
import type { Interval, Test } from "../data/test.js";
import {
  kindFinder,
  type Leaf,
  type Tree,
  type TreeNode,
  testedCategories,
  testedColumns,
} from "./tree.js";
import { typedLabels } from "./typed-labels.js";
import { leafFacts } from "./wording.js";

/** A tested column, and where generated code finds it in a row. */
export interface Input {
  readonly name: string;
  readonly kind: ColumnKind;
  readonly column: string;
  /** From 1, when the input is one letter of `column`. */
  readonly position?: number;
  readonly categories: readonly string[];
  readonly synonyms: readonly Synonym[];
  /** The texts that mean a missing value. */
  readonly missing: readonly string[];
  /** How many decimals of a second count. */
  readonly decimals: 3 | 6;
  /** In training, text that looks plain meant something else, as 9.000 meant 9000. */
  readonly misleading: boolean;
}

export function inputsOf(tree: Tree): Input[] {
  const tested = testedCategories(tree);
  const readingOf = columnReadings(tree.reading);
  return testedColumns(tree).map(({ name, kind }) => {
    const letter = letterOf(name);
    const split = letter && tree.reading?.sequences?.includes(letter.sequence);
    const place = split ? { column: letter.sequence, position: letter.position } : { column: name };
    const [trained, categories] = [readingOf(name), tested.get(name) ?? []];
    return {
      name,
      kind,
      ...place,
      categories,
      synonyms: synonymsOf(categories, trained),
      missing: trained.missing ? ["", ...trained.missing] : missingTexts(tree),
      decimals: trained.microseconds ? 6 : 3,
      misleading: trained.decimal === "comma" || contradictsIso(trained.datePattern ?? ""),
    };
  });
}

export const missingTexts = (tree: Tree): string[] => [
  "",
  ...(tree.reading?.missing ?? DEFAULT_MISSING),
];

export const missingNumbers = (tree: Tree): number[] =>
  missingTexts(tree)
    .map((text) => plainNumber(text))
    .filter(Number.isFinite);

/** The names of the columns that a row must draw on. */
export const columnsOf = (inputs: readonly Input[]): string[] => [
  ...new Set(inputs.map(({ column }) => column)),
];

/** Patterns that mean the same in JavaScript and in Python. They are matched against lower case. */
export const PATTERNS = {
  number: String.raw`[-+]?((\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?|inf|infinity)`,
  thousands: POINT_OR_THOUSANDS.source.slice(1, -1),
  day: String.raw`(\d{4})(?:-(\d\d)(?:-(\d\d))?|(\d\d)(\d\d))`,
  time: String.raw`(?:[t ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(?:z|utc|([-+])(\d\d):?(\d\d)?)?)?`,
};

/** Text that stays text in a comment or string, also when the code is pasted into a web page. */
export const inert = (text: string): string => text.replace(/<(?=[/!a-z])/gi, unicodeEscape);

export const literal = (text: string): string => inert(quoted(text));

export const literals = (texts: readonly string[]): string => `[${texts.map(literal).join(", ")}]`;

/** How one language writes a test. */
export interface Conditions {
  readonly and: string;
  readonly or: string;
  readonly never: string;
  value(column: string): string;
  /** A threshold on a date column. */
  date(time: number): string;
  present(value: string): string;
  equals(value: string, category: string): string;
  oneOf(value: string, categories: readonly string[]): string;
}

/** In each language a comparison with a missing value is not true, just as in `passes`. */
export function conditionOf(test: Test, kind: ColumnKind | undefined, syntax: Conditions): string {
  const value = syntax.value(test.column);
  const bound = (threshold: number): string =>
    kind === "date" ? syntax.date(threshold) : String(threshold);
  const inside = ({ above, atMost }: Interval): string => {
    const lower = above === undefined ? [] : [`${value} > ${bound(above)}`];
    const upper = atMost === undefined ? [] : [`${value} <= ${bound(atMost)}`];
    return [...lower, ...upper].join(` ${syntax.and} `) || syntax.present(value);
  };
  switch (test.kind) {
    case "atMost":
      return `${value} <= ${bound(test.threshold)}`;
    case "equals":
      return syntax.equals(value, test.value);
    case "present":
      return syntax.present(value);
    case "oneOf":
      return test.values.length > 0 ? syntax.oneOf(value, test.values) : syntax.never;
    case "within":
      return `(${test.intervals.map(inside).join(` ${syntax.or} `) || syntax.never})`;
  }
}

export const dateCall = (time: number): string => `date("${dateText(time)}")`;

/** How JavaScript or Python writes nested tests. */
export interface Statements extends Conditions {
  readonly indent: string;
  readonly comment: string;
  /** The lines that open an `if` or a function, and any that close either. */
  branch(condition: string): string;
  define(name: string): string;
  readonly close: readonly string[];
  give(expression: string): string;
  constant(value: number | boolean): string;
}

/** Python allows 100 levels of indentation, so deeper parts become functions of their own. */
const DEEPEST_NESTING = 40;

/** The functions that take the cleaned row `x` to a prediction, starting with `decide`. */
export function decisionFunctions(tree: Tree, syntax: Statements): string[] {
  const kindOf = kindFinder(tree);
  const pending = [tree.root];
  const nameOf = (at: number): string => (at === 0 ? "decide" : `decide${at + 1}`);
  const functions: string[] = [];
  for (const [at, root] of pending.entries()) {
    const lines = [syntax.define(nameOf(at))];
    const write = (from: TreeNode, depth: number): void => {
      const add = (line: string): number => lines.push(syntax.indent.repeat(depth) + line);
      let node = from;
      for (; node.kind === "split" && depth <= DEEPEST_NESTING; node = node.no) {
        add(syntax.branch(conditionOf(node.test, kindOf(node.test), syntax)));
        write(node.yes, depth + 1);
        syntax.close.forEach(add);
      }
      if (node.kind === "split") add(syntax.give(`${nameOf(pending.push(node) - 1)}(x)`));
      else
        add(
          syntax.give(String(node.value ?? literal(node.label))) +
            leafComment(node, tree, syntax.comment),
        );
    };
    write(root, 1);
    functions.push([...lines, ...syntax.close].join("\n"));
  }
  return functions;
}

export function leafComment(leaf: Leaf, tree: Tree, opening: string): string {
  const facts = leafFacts(leaf, tree.classes);
  // The bracket keeps a class name from reading as a directive, or a backslash from ending the line.
  return facts.length > 0 ? `${opening}[${inert(facts.join(", "))}]` : "";
}

export type Helpers = Readonly<Record<ColumnKind | "letter" | "unambiguous" | "timestamp", string>>;

/** Of the helper functions, those that the inputs call. */
export function neededHelpers(inputs: readonly Input[], helpers: Helpers): string[] {
  const called = inputs.flatMap(({ kind, position, misleading }) => [
    helpers[position ? "letter" : kind],
    ...(misleading ? [kind === "date" ? helpers.timestamp : helpers.unambiguous] : []),
  ]);
  return [...new Set(called)];
}

/** The call that cleans an input, given the expression for its cell. */
export function cleaningCall(input: Input, cell: string, tree: Tree): string {
  const { kind, position, synonyms, missing, misleading } = input;
  if (position) return `letter(${cell}, ${position})`;
  if (kind === "numeric") return `number(${misleading ? `unambiguous(${cell})` : cell})`;
  if (kind === "date")
    return `date(${misleading ? `timestamp(${cell})` : cell}, ${input.decimals})`;
  const entries = synonyms.map(
    ({ category, text = "", number }) => `[${literal(category)}, ${literal(text)}, ${number}]`,
  );
  const own = String(missing) === String(missingTexts(tree)) ? "" : `, ${literals(missing)}`;
  return `category(${cell}, [${entries.join(", ")}]${own})`;
}

/** For the option `typed`: pairs of a label and its number or boolean. */
export const typedPairs = (tree: Tree, syntax: Statements): string =>
  `[${[...typedLabels(tree.classes)].map(([label, value]) => `[${literal(label)}, ${syntax.constant(value)}]`).join(", ")}]`;
