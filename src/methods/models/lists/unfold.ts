import type { Test } from "../../../data/test.js";
import { InputError } from "../../../support/errors.js";
import type { Leaf, TreeNode } from "../../../tree/tree.js";
import type { Condition } from "./model.js";

/** As a tree, a list repeats its tail under every condition. */
const MOST_SPLITS = 20_000;

/** The decision tree that predicts as the list does, without tests that their path has settled. */
export function unfold(
  rules: readonly { readonly conditions: readonly Condition[]; readonly leaf: Leaf }[],
  otherwise: Leaf,
): TreeNode {
  let splits = 0;
  const from = (start: number, path: readonly Condition[]): TreeNode => {
    const isPossible = ({ test, holds }: Condition): boolean => answerOf(test, path) !== !holds;
    const at = rules.findIndex(
      (rule, index) => index >= start && rule.conditions.every(isPossible),
    );
    if (at < 0) return otherwise;
    const test = rules[at].conditions.find((each) => answerOf(each.test, path) === undefined)?.test;
    if (!test) return rules[at].leaf;
    if (++splits > MOST_SPLITS) {
      throw new InputError(
        `as code, this model would take over ${MOST_SPLITS} tests; use text or rules`,
      );
    }
    const [yes, no] = [true, false].map((holds) => from(at, [...path, { test, holds }]));
    return { kind: "split", test, yes, no };
  };
  return from(0, []);
}

/** The answer that the earlier ones imply, where that is easy to see. */
function answerOf(test: Test, path: readonly Condition[]): boolean | undefined {
  for (const { test: known, holds } of path) {
    if (known === test) return holds;
    if (known.column !== test.column) continue;
    if (known.kind === "equals" && test.kind === "equals") {
      if (known.value === test.value) return holds;
      if (holds) return false;
    } else if (known.kind === "atMost" && test.kind === "atMost") {
      if (holds ? known.threshold <= test.threshold : known.threshold >= test.threshold)
        return holds;
    }
  }
  return undefined;
}
