// Runs a user's callback once, and keeps what it said as plain clauses over facts about a tree.

import { causeOf, importDefault } from "../../../encodings/user-code.js";
import type { Column, Dataset, Value } from "../../data/dataset.js";
import { valueAt } from "../../data/dataset.js";
import type { Fact, OwnRules } from "../../problem/constraints/whole-tree/options.js";
import type { Problem } from "../../problem/problem.js";
import { Formula } from "../../sat/cnf/formula.js";
import type { Lit } from "../../sat/cnf/literal.js";
import { describeValue, isRecord } from "../../support/arguments.js";
import { InputError } from "../../support/errors.js";

/** A place in a tree, which may hold a split, a leaf or nothing. */
export interface RuleNode {
  /** 0 at the root. */
  readonly depth: number;
  /** The nodes on the way to this one, from the root down. */
  readonly ancestors: readonly RuleNode[];
  readonly yes: RuleNode;
  readonly no: RuleNode;
  /** The node holds a split. */
  readonly splits: Lit;
  /** It holds a split on this column. */
  tests(column: string): Lit;
}

/** A row's position in the data set, from 0, or a made-up row. Absent columns are missing. */
export type RuleRow = number | Readonly<Record<string, number | string | Date | null>>;

/** What a rule can say about a tree. Each literal is true exactly if the tree is so. */
export interface RuleVocabulary {
  readonly columns: readonly string[];
  readonly classes: readonly string[];
  readonly rowCount: number;
  readonly root: RuleNode;
  /** Every node that may hold a split. It needs `maxDepth` or `maxSplits`. */
  readonly nodes: readonly RuleNode[];
  /** Some node tests the column. */
  uses(column: string): Lit;
  predicts(row: RuleRow, label: string): Lit;
  /** The row at this position gets its own label. */
  isRight(row: number): Lit;
}

/** Adds hard clauses to `formula`, which every tree must then satisfy. */
export type TreeRules = (tree: RuleVocabulary, formula: Formula) => void | Promise<void>;

/** `nodes` lists a complete tree, and a rule on pairs of them grows faster still. */
const MOST_LISTED_LEVELS = 12;

/** `given` is a callback, or the path of a module whose default export is one. */
export async function recordRules(
  dataset: Dataset,
  problem: Problem,
  given: string | TreeRules,
): Promise<OwnRules> {
  const rules = typeof given === "string" ? await importDefault(given, "the rules") : given;
  const origin = typeof given === "string" ? given : "--rules";
  if (typeof rules !== "function") {
    throw new InputError(
      `${origin}: the default export must be a function, not ${describeValue(rules)}`,
    );
  }
  const clauses: number[][] = [];
  const formula = new Formula({
    add: (clause) => void clauses.push([...new Set(clause)]),
    soft: () => refuse("a rule cannot be a soft clause"),
  });
  const facts = new Map<string, [Lit, Fact]>();
  const literalOf = (fact: Fact): Lit => {
    const key = JSON.stringify(fact);
    const entry = facts.get(key) ?? [formula.fresh(), fact];
    facts.set(key, entry);
    return entry[0];
  };
  try {
    await rules(vocabularyOf(dataset, problem, literalOf), formula);
  } catch (error) {
    throw new InputError(`${origin}: ${causeOf(error)}`);
  }
  const telling = clauses.filter((clause) => {
    const lits = new Set(clause);
    return !clause.some((lit) => lits.has(-lit));
  });
  return { clauses: telling, facts: [...facts.values()] };
}

function refuse(why: string): never {
  throw new InputError(why);
}

function vocabularyOf(
  dataset: Dataset,
  { maxDepth = Infinity, maxSplits = Infinity }: Problem,
  literalOf: (fact: Fact) => Lit,
): RuleVocabulary {
  const { source, classes, labels } = dataset;
  const columns = dataset.columns.map(({ name }) => name);
  const among = (names: readonly string[], kind: string, name: string): string =>
    names.includes(name)
      ? name
      : refuse(
          `${source} has no ${kind} ${describeValue(name)}, only ${names.slice(0, 20).join(", ")}`,
        );

  const nodeAt = (node: string, ancestors: readonly RuleNode[]): RuleNode => {
    const children: Record<string, RuleNode> = {};
    const child = (answer: string): RuleNode =>
      (children[answer] ??= nodeAt(node + answer, [...ancestors, here]));
    const here: RuleNode = {
      depth: node.length,
      ancestors,
      get yes() {
        return child("y");
      },
      get no() {
        return child("n");
      },
      get splits() {
        return literalOf({ kind: "splits", node });
      },
      tests: (column) =>
        literalOf({ kind: "tests", node, column: among(columns, "column", column) }),
    };
    return here;
  };

  const valuesOf = (row: RuleRow): Value[] => {
    if (isRecord(row)) {
      for (const name of Object.keys(row)) among(columns, "column", name);
      return dataset.columns.map((column) =>
        Object.hasOwn(row, column.name) ? cellOf(column, row[column.name]) : null,
      );
    }
    if (!(Number.isInteger(row) && row >= 0 && row < labels.length)) {
      refuse(
        `a row must be an object or a position from 0 to ${labels.length - 1}, not ${describeValue(row)}`,
      );
    }
    return dataset.columns.map((column) => valueAt(column, row));
  };
  const predicts = (row: RuleRow, label: string): Lit =>
    literalOf({ kind: "predicts", values: valuesOf(row), label: among(classes, "class", label) });

  const root = nodeAt("", []);
  return {
    columns,
    classes: [...classes],
    rowCount: labels.length,
    root,
    get nodes() {
      const levels = Math.min(maxDepth, maxSplits);
      if (levels > MOST_LISTED_LEVELS) {
        refuse(`\`nodes\` needs --max-depth or --max-splits, of at most ${MOST_LISTED_LEVELS}`);
      }
      const nodes = levels > 0 ? [root] : [];
      for (const node of nodes) if (node.depth + 1 < levels) nodes.push(node.yes, node.no);
      return nodes;
    },
    uses: (column) => literalOf({ kind: "uses", column: among(columns, "column", column) }),
    predicts,
    isRight: (row) =>
      typeof row === "number"
        ? predicts(row, classes[labels[row]])
        : refuse(`isRight takes a row's position, not ${describeValue(row)}`),
  };
}

function cellOf({ name, kind }: Column, cell: unknown): Value {
  if (cell === null || cell === undefined) return null;
  if (kind === "categorical" && typeof cell === "string") return cell;
  const number = kind === "date" && cell instanceof Date ? cell.getTime() : cell;
  if (kind !== "categorical" && Number.isFinite(number)) return number as number;
  const expected = { categorical: "text", numeric: "a number", date: "a Date" }[kind];
  return refuse(`${JSON.stringify(name)} must be ${expected} or null, not ${describeValue(cell)}`);
}
