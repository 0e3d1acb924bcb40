// `fit` beside scikit-learn's CART, under outer cross-validation. CART's ccp_alpha is tuned on the
// same inner folds, by fit's rule ("same") and by the highest accuracy ("best").
//   TREESAT_DATA=FOLDER node benchmarks/fit.js [SECONDS_PER_FIT] [FILE…]
// PYTHON names an interpreter that has scikit-learn (default: /usr/bin/python3).
import { execFileSync } from "node:child_process";
import { basename, join } from "node:path";
import { fit, predict, readDataset } from "treesat";
import { selectRows } from "../dist/src/data/dataset.js";
import { foldSplits } from "../dist/src/methods/evaluate/splits.js";
import { NOISE } from "../dist/src/methods/fit/choose.js";
import { tuningSplits } from "../dist/src/methods/fit/tuner.js";
import { sum } from "../dist/src/support/numbers.js";
import { columnsText } from "../dist/src/tree/wording.js";

const OUTER_FOLDS = 4;
const within = (folder, names, options) =>
  names.split(" ").map((name) => [`${folder}/${name}`, options]);
const COLLECTION = [
  ...within("as-published", "credit.a.arff glass.arff haberman.arff heart.c.arff labor.arff"),
  ...within("as-published", "lymph.arff soybean.arff vote.arff car.data iris.data dataR2.csv"),
  ...within("as-published", "compas_train.csv"),
  ...within("as-published", "wine.data", { target: "first" }),
  ...within("continuous", "bank.txt raisin.txt segment.txt wilt.txt", { target: "first" }),
  ...within("cp4im", "anneal.txt audiology.txt breast-wisconsin.txt diabetes.txt", {
    target: "first",
  }),
  ...within("cp4im", "german-credit.txt hepatitis.txt ionosphere.txt", { target: "first" }),
  ...within("cp4im", "kr-vs-kp.txt primary-tumor.txt tic-tac-toe.txt", { target: "first" }),
  ...within("cp4im", "vehicle.txt yeast.txt", { target: "first" }),
];

const [seconds = "2.5", ...given] = process.argv.slice(2);
if (given.length === 0 && !process.env.TREESAT_DATA) {
  throw new Error("name files, or set TREESAT_DATA to the folder of benchmark data");
}
const files =
  given.length > 0
    ? given.map((path) => [path])
    : COLLECTION.map(([path, options]) => [join(process.env.TREESAT_DATA, path), options]);

/** CART gets treesat's tests: a column a category, and missing numbers above all others. */
const matrixOf = ({ columns, labels }) =>
  Array.from(labels, (_, row) =>
    columns.flatMap(({ kind, values, codes }) =>
      kind === "categorical"
        ? [...values, null].map((_, code) => Number(codes[row] === code))
        : [values[codes[row]] ?? 2 * Math.abs(values.at(-1) ?? 0) + 1],
    ),
  );

function cartResults(dataset, splits) {
  const inner = splits.map(({ train }) => tuningSplits(selectRows(dataset, train)));
  const input = JSON.stringify({
    rows: matrixOf(dataset),
    labels: [...dataset.labels],
    splits,
    inner,
    noise: NOISE,
  });
  const script = join(import.meta.dirname, "fit-cart.py");
  return JSON.parse(execFileSync(process.env.PYTHON ?? "/usr/bin/python3", [script], { input }));
}

async function fitResults(dataset, splits) {
  const results = [];
  for (const split of splits) {
    const [train, test] = [split.train, split.test].map((rows) => selectRows(dataset, rows));
    const outcome = await fit(train, { timeLimit: Number(seconds) });
    const isRight = (label, row) => label === test.classes[test.labels[row]];
    const right = predict(outcome.tree, test).filter(isRight).length;
    results.push({ right, leaves: outcome.splits + 1, outcome });
  }
  return results;
}

const mean = (values) => sum(values) / values.length;
const geometricMean = (values) => Math.exp(mean(values.map(Math.log)));
const cells = (name, figures) => [name, ...figures.map((figure) => figure.toFixed(2))];

const [table, all, outcomes] = [[], [], []];
for (const [path, options] of files) {
  const dataset = await readDataset(path, options);
  const splits = foldSplits(dataset, OUTER_FOLDS, 1);
  const own = await fitResults(dataset, splits);
  const { same, best } = cartResults(dataset, splits);
  const methods = [own, same, best];
  const figures = [
    100 * mean(own.map(({ outcome }) => outcome.estimate.accuracy)),
    ...methods.map((each) => (100 * sum(each.map(({ right }) => right))) / dataset.labels.length),
    ...methods.map((each) => mean(each.map(({ leaves }) => leaves))),
  ];
  all.push(figures);
  outcomes.push(...own.map(({ outcome }) => outcome));
  table.push(cells(basename(path), figures));
  console.error(table.at(-1).join(" "));
}

const METHODS = ["fit", "CART same", "CART best"];
const header = [
  "file",
  "estimate %",
  ...METHODS.map((name) => `${name} %`),
  ...METHODS.map((name) => `${name} leaves`),
];
const means = all[0].map((_, at) =>
  (at <= METHODS.length ? mean : geometricMean)(all.map((row) => row[at])),
);
console.log(columnsText([header, ...table, cells("mean (leaves: geometric)", means)], 1));
const proven = outcomes.filter(({ status }) => status === "optimal").length;
const longest = Math.max(...outcomes.map((outcome) => outcome.seconds)).toFixed(2);
console.log(
  `${proven} of ${outcomes.length} fits proven; the longest took ${longest} of ${seconds} s`,
);
