import type { ColumnKind } from "../data/dataset.js";
import type { Test } from "../data/test.js";
import { kindFinder, type Tree, type TreeNode } from "./tree.js";
import { leafText, plain, setText, testText, thresholdText, valueText } from "./wording.js";

export function treeText(tree: Tree): string {
  const kindOf = kindFinder(tree);
  const lines: string[] = [];
  const draw = (node: TreeNode, lead: string, indent: string): void => {
    if (node.kind === "leaf") {
      lines.push(lead + leafText(node, tree.classes));
      return;
    }
    lines.push(`${lead}${testText(node.test, kindOf(node.test))}?`);
    draw(node.yes, `${indent}├─ yes: `, `${indent}│  `);
    draw(node.no, `${indent}└─ no: `, `${indent}   `);
  };
  draw(tree.root, "", "");
  return `${lines.join("\n")}\n`;
}

interface Answer {
  readonly test: Test;
  readonly yes: boolean;
}

/** One rule a leaf. Exactly one applies to any row, so they can be read in any order. */
export function rulesText(tree: Tree): string {
  const kindOf = kindFinder(tree);
  const rules: string[] = [];
  const path: Answer[] = [];
  const visit = (node: TreeNode): void => {
    if (node.kind === "split") {
      for (const yes of [true, false]) {
        path.push({ test: node.test, yes });
        visit(yes ? node.yes : node.no);
        path.pop();
      }
      return;
    }
    const byColumn = new Map<string, Answer[]>();
    for (const answer of path) {
      const { column } = answer.test;
      if (!byColumn.get(column)?.push(answer)) byColumn.set(column, [answer]);
    }
    const conditions = [...byColumn.values()].flatMap((answers) =>
      conditionsOn(answers, kindOf(answers[0].test)),
    );
    const lead = conditions.length > 0 ? `IF ${conditions.join(" AND ")} THEN` : "ALWAYS";
    rules.push(`${lead} ${plain(tree.target)} = ${leafText(node, tree.classes, valueText)}\n`);
  };
  visit(tree.root);
  return rules.join("");
}

/** The answers about one column, without those that the others imply. */
function conditionsOn(answers: readonly Answer[], kind?: ColumnKind): string[] {
  const column = plain(answers[0].test.column);
  const exact = answers.find(({ test, yes }) =>
    yes ? test.kind === "equals" : test.kind === "present",
  );
  if (exact) return [exact.yes ? testText(exact.test) : `${column} is missing`];

  let [above, atMost] = [-Infinity, Infinity];
  const excluded: string[] = [];
  const others: string[] = [];
  for (const { test, yes } of answers) {
    if (test.kind === "atMost" && yes) atMost = Math.min(atMost, test.threshold);
    else if (test.kind === "atMost") above = Math.max(above, test.threshold);
    else if (test.kind === "equals") excluded.push(test.value);
    else if (test.kind === "oneOf" && !yes) excluded.push(...test.values);
    else others.push(yes ? testText(test, kind) : `NOT (${testText(test, kind)})`);
  }
  if (excluded.length === 1) others.push(`${column} != ${valueText(excluded[0])}`);
  if (excluded.length > 1) others.push(`${column} not in ${setText(excluded)}`);
  const low = above === -Infinity ? undefined : thresholdText(above, kind);
  if (atMost < Infinity)
    return [`${low ? `${low} < ` : ""}${column} <= ${thresholdText(atMost, kind)}`, ...others];
  if (!low) return others;
  return [
    answers.some(({ yes }) => yes) ? `${column} > ${low}` : `(${column} > ${low} or missing)`,
    ...others,
  ];
}
