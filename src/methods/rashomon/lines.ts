import type { Test } from "../../data/test.js";
import { kindFinder, type Leaf, type Tree, type TreeNode } from "../../tree/tree.js";
import { plain, testText } from "../../tree/wording.js";
import type { RankedTree } from "./enumerate.js";

/** Writes the trees of one stream, a line each. */
export type LineWriter = (ranked: RankedTree) => string;

interface Notation {
  leaf(leaf: Leaf): string;
  /** What comes before a split's children, between them and after them. */
  open(test: Test): string;
  readonly between: string;
  readonly close: string;
}

/** A subtree's text, and the last subtrees that were written in its two places below. */
interface Written {
  node?: TreeNode;
  text: string;
  below?: readonly [Written, Written];
}

/** A tree of a stream shares most subtrees with the one before, so only the rest is written anew. */
function writerOf({ leaf, open, between, close }: Notation): (root: TreeNode) => string {
  const [leafText, openText] = [remembering(leaf), remembering(open)];
  const write = (node: TreeNode, last: Written): string => {
    if (node === last.node) return last.text;
    last.node = node;
    if (node.kind === "leaf") last.text = leafText(node);
    else {
      last.below ??= [{ text: "" }, { text: "" }];
      const [yes, no] = [write(node.yes, last.below[0]), write(node.no, last.below[1])];
      last.text = openText(node.test) + yes + between + no + close;
    }
    return last.text;
  };
  const last: Written = { text: "" };
  return (root) => write(root, last);
}

function remembering<Key extends object>(textOf: (key: Key) => string): (key: Key) => string {
  const known = new WeakMap<Key, string>();
  return (key) => {
    let text = known.get(key);
    if (text === undefined) {
      text = textOf(key);
      known.set(key, text);
    }
    return text;
  };
}

/** Equals `JSON.stringify`, but is several times faster on a stream. */
export function jsonLines(first: Tree): LineWriter {
  const { root: _, ...header } = first;
  const start = `"tree":${JSON.stringify(header).slice(0, -1)},"root":`;
  const write = writerOf({
    leaf: JSON.stringify,
    open: (test) => `{"kind":"split","test":${JSON.stringify(test)},"yes":`,
    between: ',"no":',
    close: "}",
  });
  return ({ rank, cost, errors, splits, nodes, depth, tree }) =>
    `{"rank":${rank},"cost":${cost},"errors":${errors},"splits":${splits},"nodes":${nodes},` +
    `"depth":${depth},${start}${write(tree.root)}}}\n`;
}

export const shortCost = (cost: number): number => Number(cost.toPrecision(10));

export const TEXT_COLUMNS = "Columns: rank, cost, errors, leaves, tree as (test ? yes : no).";

export function textLines(first: Tree): LineWriter {
  const kindOf = kindFinder(first);
  const write = writerOf({
    leaf: ({ label }) => plain(label),
    open: (test) => `(${testText(test, kindOf(test))} ? `,
    between: " : ",
    close: ")",
  });
  return ({ rank, cost, errors, splits, tree }) =>
    `${rank}\t${shortCost(cost)}\t${errors}\t${splits + 1}\t${write(tree.root)}\n`;
}
