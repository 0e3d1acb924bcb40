// Never test income below a test on age.
// Use it with: treesat solve DATA --max-depth 3 --rules examples/no-income-below-age-rules.js
import { not } from "treesat/cnf";

/** @type {import("treesat").TreeRules} */
export default function rules(tree, formula) {
  for (const node of tree.nodes) {
    for (const above of node.ancestors) {
      formula.add([not(above.tests("age")), not(node.tests("income"))]);
    }
  }
}
