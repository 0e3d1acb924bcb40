// Exact and Fast Boxes beside a greedy tree, one class against the rest.
//   TREESAT_DATA=FOLDER node benchmarks/boxes.js
// It reads haberman.arff and glass.arff from FOLDER/as-published.
import { join } from "node:path";
import { predict, readDataset } from "treesat";
import { boxesHullArea, fitBoxes, rocHullArea } from "treesat/models";
import { selectRows } from "../dist/src/data/dataset.js";
import { holdOutSplit } from "../dist/src/methods/evaluate/splits.js";
import { NEGATIVE_WEIGHTS, rocPoint } from "../dist/src/methods/models/boxes/hull.js";
import { oneAgainstRest } from "../dist/src/methods/models/boxes/sides.js";
import { greedyTree } from "../dist/src/problem/greedy.js";
import { prepareTask } from "../dist/src/problem/task.js";
import { toTree } from "../dist/src/problem/to-tree.js";
import { columnsText } from "../dist/src/tree/wording.js";

if (!process.env.TREESAT_DATA) throw new Error("set TREESAT_DATA to the folder of benchmark data");
const CASES = [
  { name: "haberman", positive: "2" },
  { name: "glass", positive: "build wind non-float" },
];
const [MAX_BOXES, NEGATIVE_WEIGHT, TREE_DEPTH] = [2, 0.5, 3];
/** Seconds for the one fit on all rows, and for the ten fits of a hull. */
const [FIT_LIMIT, HULL_LIMIT] = [6, 15];

/** The greedy tree's ROC point on `test`. Both data sets have the negative class first. */
function treePoint(train, test, negativeWeight) {
  const [negative, positive] = train.classes;
  const { instance } = prepareTask(train, {
    objective: "errors",
    classWeight: { [negative]: negativeWeight },
  });
  const tree = toTree(
    train,
    instance,
    greedyTree(instance, { maxDepth: TREE_DEPTH, maxSplits: Infinity }),
  );
  const labels = predict(tree, test);
  return rocPoint(test, positive, (row) => labels[row] === positive);
}

const table = [["data", "method", "status", "training cost", "lower bound", "test hull area"]];
for (const { name, positive } of CASES) {
  const read = await readDataset(join(process.env.TREESAT_DATA, `as-published/${name}.arff`));
  const all = oneAgainstRest(read, positive);
  const split = holdOutSplit(all, 1 / 3);
  const [train, test] = [split.train, split.test].map((rows) => selectRows(all, rows));
  const costs = {};
  for (const method of ["exact", "fast"]) {
    const options = { positive, method, maxBoxes: MAX_BOXES };
    const fit = await fitBoxes(all, {
      ...options,
      negativeWeight: NEGATIVE_WEIGHT,
      timeLimit: FIT_LIMIT,
    });
    const area = await boxesHullArea(train, test, { ...options, timeLimit: HULL_LIMIT });
    costs[method] = fit.cost;
    table.push([
      name,
      `${method} boxes`,
      fit.status,
      String(fit.cost),
      String(fit.lowerBound),
      area.toFixed(3),
    ]);
  }
  if (costs.exact > costs.fast) process.exitCode = 1;

  const positives = all.labels.filter((label) => label === 1).length;
  const { truePositiveRate, falsePositiveRate } = treePoint(all, all, NEGATIVE_WEIGHT);
  const falsePositives = Math.round(falsePositiveRate * (all.labels.length - positives));
  const cost = Math.round((1 - truePositiveRate) * positives) + NEGATIVE_WEIGHT * falsePositives;
  const area = rocHullArea(NEGATIVE_WEIGHTS.map((weight) => treePoint(train, test, weight)));
  table.push([name, `greedy tree, depth ${TREE_DEPTH}`, "", String(cost), "", area.toFixed(3)]);
}
console.log(columnsText(table, 3).trimEnd());
