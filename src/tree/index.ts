export { readTree, writeTree } from "./file.js";
export { parseTree } from "./parse.js";
export { predict, predictShares } from "./predict.js";
export { showTree } from "./show.js";
export type { Leaf, Split, Tree, TreeNode } from "./tree.js";
