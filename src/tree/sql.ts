import { fullDateText } from "../data/date-text.js";
import { type Conditions, conditionOf, inputsOf, leafComment, literal } from "./program.js";
import { cleaningOf } from "./sql-cells.js";
import type { SqlDialect } from "./sql-dialects.js";
import { kindFinder, type Tree, type TreeNode } from "./tree.js";

/** A query over a table named `data`, whose columns may be typed or all text. */
export function sqlOf(tree: Tree, sql: SqlDialect): string {
  const cases = casesOf(tree, sql);
  const heading = `-- A decision tree for ${literal(tree.target)}, written by treesat for ${sql.name}.`;
  if (tree.root.kind === "leaf")
    return `${heading}\nSELECT ${cases[0]}\nAS prediction FROM data;\n`;
  const decision = `CASE\n${indented(cases.join("\n"))}\nEND`;
  const source = `-- A missing value becomes NULL, which answers no to every test.\nFROM ${cleanedRows(tree, sql)}`;
  return sql.correlates
    ? `${heading}\nSELECT (\n${indented(`SELECT ${decision}\n${source}`)}\n) AS prediction\nFROM data;\n`
    : `${heading}\nSELECT ${decision} AS prediction\n${source};\n`;
}

/** Names may hold line breaks, so only lines outside quotes and comments are moved. */
const indented = (code: string): string =>
  `  ${code.replace(/-- .*|'[^']*'|"[^"]*"|`[^`]*`|\n/g, (match) => (match === "\n" ? "\n  " : match))}`;

function casesOf(tree: Tree, sql: SqlDialect): string[] {
  const syntax: Conditions = {
    and: "AND",
    or: "OR",
    never: "1 = 0",
    value: sql.identifier,
    date: (time) => sql.literal(fullDateText(time).replace("T", " ")),
    present: (value) => `${value} IS NOT NULL`,
    equals: (value, category) => `${value} = ${sql.literal(category)}`,
    oneOf: (value, categories) => `${value} IN (${categories.map(sql.literal).join(", ")})`,
  };
  const kindOf = kindFinder(tree);
  const cases: string[] = [];
  // The first WHEN that holds wins, so a case needs only the tests that its path answers yes to.
  const visit = (node: TreeNode, passed: readonly string[]): void => {
    if (node.kind === "split") {
      visit(node.yes, [...passed, conditionOf(node.test, kindOf(node.test), syntax)]);
      visit(node.no, passed);
      return;
    }
    const answer = String(node.value ?? sql.literal(node.label)) + leafComment(node, tree, " -- ");
    if (node === tree.root) cases.push(answer);
    else cases.push(passed.length > 0 ? `WHEN ${allOf(passed)} THEN ${answer}` : `ELSE ${answer}`);
  };
  visit(tree.root, []);
  return cases;
}

/** SQLite refuses a chain of a thousand ANDs, so long ones are bracketed in halves. */
function allOf(conditions: readonly string[]): string {
  if (conditions.length <= 100) return conditions.join(" AND ");
  const half = conditions.length >> 1;
  return `(${allOf(conditions.slice(0, half))}) AND (${allOf(conditions.slice(half))})`;
}

/** The tested columns under their own names, from one subquery for each step of cleaning. */
function cleanedRows(tree: Tree, sql: SqlDialect): string {
  const inputs = inputsOf(tree);
  const cleanings = inputs.map((input, at) => cleaningOf(input, at + 1, sql));
  const subquery = (columns: readonly string[], from: string, name: string): string =>
    `(SELECT\n${indented(columns.join(",\n"))}\n${from && `FROM ${from} `}${sql.fence}) AS ${name}`;
  let source = sql.correlates ? "" : "data";
  for (let step = 0; cleanings.some(({ steps }) => step < steps.length); step++) {
    const added = cleanings.flatMap(({ steps }) => steps[step] ?? []);
    source = subquery(step === 0 ? added : ["*", ...added], source, `step${step + 1}`);
  }
  const values = cleanings.map(({ value }, at) => `${value} AS ${sql.identifier(inputs[at].name)}`);
  return subquery(values, source, "cleaned");
}
