// An application that only predicts.
import { parseTree, predict } from "treesat";

const leaf = (label, counts) => ({ kind: "leaf", label, counts });
const saved = JSON.stringify({
  format: "treesat-tree",
  version: 1,
  target: "coat",
  classes: ["no", "yes"],
  columns: [{ name: "degrees", kind: "numeric" }],
  root: {
    kind: "split",
    test: { kind: "atMost", column: "degrees", threshold: 12 },
    yes: leaf("yes", [0, 3]),
    no: leaf("no", [4, 0]),
  },
});
const labels = predict(parseTree(saved), [{ degrees: 3 }, { degrees: 25 }]);
console.log(labels.join() === "yes,no" ? "PASSED" : `FAILED: predicted ${labels}`);
