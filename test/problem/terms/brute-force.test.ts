import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { datasetOf, smallDatasets } from "../../support/datasets.js";
import { optimumBy } from "./engines.js";
import { figuresOf, referenceOptimum, robustOptimum } from "./reference.js";

/** A factor on the number of cases, for a longer run. */
const RUNS = Number(process.env.TREESAT_TEST_RUNS ?? 1);

const oneOf = fc.constantFrom;
const plainRecord = (model) => fc.record(model, { noNullPrototype: true });

/** Each part is left out `odds` times as often as it is taken. */
const someOf = (parts, odds) =>
  fc
    .tuple(
      ...parts.map((part) =>
        fc.oneof({ weight: odds, arbitrary: fc.constant({}) }, { weight: 1, arbitrary: part }),
      ),
    )
    .map((drawn) => Object.assign({}, ...drawn));

const perName = (names, value) =>
  plainRecord(Object.fromEntries(names.map((name) => [name, value])));

const singles = (model) =>
  Object.entries(model).map(([key, value]) => plainRecord({ [key]: value }));

function constraints({ columns }) {
  return singles({
    minLeaf: oneOf(1, 2, 2, 3, 4),
    minClassSupport: oneOf(0.25, 0.5),
    maxLeafErrors: oneOf(0, 1, 1.5, 3),
    minEntropy: oneOf(0.5, 0.8, 1),
    maxImbalance: oneOf(0, 2, 4),
    minBalance: oneOf(0.25, 0.375),
    maxColumnTests: oneOf(1, 1, 2),
    forbid: fc.subarray(
      columns.map(({ name }) => name),
      { maxLength: 1 },
    ),
    maxSplits: fc.nat(5),
  });
}

function fees({ columns }, limited) {
  const names = columns.map(({ name }) => name);
  const limit = { maxPathCost: oneOf(0.25, 0.5, 1), chargeFees: fc.boolean() };
  return plainRecord({
    fees: perName([...names, "group"], oneOf(0, 0, 0.125, 0.25, 0.5)),
    feeGroups: plainRecord({ group: fc.subarray(names) }),
    ...(limited ? limit : {}),
  });
}

const penalties = singles({ leafPenalty: oneOf(0, 0.01, 0.05), splitPenalty: oneOf(0.25, 1) });

const merged = (...parts) => fc.tuple(...parts).map((drawn) => Object.assign({}, ...drawn));
const depths = fc.oneof(plainRecord({ maxDepth: oneOf(1, 2, 3, 3, 4) }), fc.constant({}));
const unweighted = (dataset) => ({ ...dataset, weights: dataset.weights.map(() => 1) });

const datasets = fc
  .tuple(oneOf(2, 2, 3), fc.boolean())
  .chain(([classes, weighted]) =>
    smallDatasets({ rows: 14, classes }).map((each) => (weighted ? each : unweighted(each))),
  )
  .filter(({ labels, columns }) => labels.length * columns.length > 10);

const withProblem = (sets, problemFor) =>
  sets.chain((dataset) => fc.tuple(fc.constant(dataset), problemFor(dataset)));

const shiftingRows = fc
  .tuple(
    oneOf(fc.nat(3), oneOf(0, 4, null)),
    oneOf(fc.nat(1), fc.nat(2), oneOf("a", "b", "c", null)),
  )
  .chain((cells) =>
    fc.array(fc.tuple(...cells, oneOf(0, 0, 1, 1, 2)), { minLength: 5, maxLength: 9 }),
  )
  .map((rows) => datasetOf(rows));

const shifts = merged(
  plainRecord({ shiftBudget: oneOf(0, 1, 2, 3.5), maxDepth: oneOf(1, 2, 2) }),
  someOf(
    singles({
      shiftCosts: oneOf(0.5, { x0: 1 }, { x0: 1.5, x1: 0.5 }, { x0: 1, x1: 0 }),
      shiftDirections: plainRecord({ x0: oneOf("up", "down", "none") }),
    }),
    1,
  ),
);

/** Enough thresholds for bounds to carry from cut to cut. */
const numericRows = fc
  .array(fc.tuple(fc.nat(11), fc.nat(8), oneOf(0, 0, 1, 1, 2), oneOf(1, 1, 1, 2)), {
    minLength: 12,
    maxLength: 16,
  })
  .map((rows) =>
    datasetOf(
      rows.map((row) => row.slice(0, 3)),
      rows.map((row) => row[3]),
    ),
  );

const FAMILIES = {
  "many thresholds": withProblem(numericRows, (dataset) =>
    merged(
      plainRecord({
        objective: oneOf("errors"),
        maxDepth: oneOf(2, 3, 3, 4),
        minLeaf: oneOf(1, 2, 3),
      }),
      someOf([fees(dataset, false), ...penalties], 2),
      someOf(constraints(dataset), 9),
    ),
  ),
  "many thresholds with any loss": withProblem(numericRows.map(unweighted), (dataset) =>
    merged(
      plainRecord({ objective: oneOf("errors"), maxDepth: oneOf(2, 3), minLeaf: oneOf(1, 2, 3) }),
      oneOf(
        { score: "pessimistic" },
        { score: "bayesian" },
        { costMatrix: { 0: { 1: 4 }, 1: {} } },
      ),
      someOf([fees(dataset, true), ...penalties, ...constraints(dataset)], 7),
    ),
  ).filter(([{ classes }]) => classes.includes("0") && classes.includes("1")),
  regression: withProblem(fc.oneof(numericRows, datasets, smallDatasets({ classes: 40 })), () =>
    merged(
      plainRecord({
        objective: oneOf("errors"),
        loss: oneOf("squared"),
        maxDepth: oneOf(1, 2, 3, 3),
      }),
      someOf(singles({ minLeaf: oneOf(2, 3) }), 1),
      someOf(
        [
          ...penalties,
          ...singles({ maxSplits: fc.nat(5), maxColumnTests: oneOf(1), minBalance: oneOf(0.25) }),
        ],
        4,
      ),
    ),
  ),
  costs: withProblem(datasets, (dataset) => {
    const costMatrix = perName(dataset.classes, perName(dataset.classes, oneOf(0, 1, 2.5, 6)));
    const classWeight = perName(dataset.classes, oneOf(0.5, 1, 2));
    const parts = [...singles({ costMatrix, classWeight }), fees(dataset, false), ...penalties];
    return merged(fc.constant({ objective: "errors" }), depths, someOf(parts, 1));
  }),
  "costs with constraints": withProblem(datasets, (dataset) => {
    const costMatrix = perName(dataset.classes, perName(dataset.classes, oneOf(0, 1, 4)));
    const parts = [...constraints(dataset), ...singles({ costMatrix }), fees(dataset, true)];
    return merged(
      fc.constant({ objective: "errors" }),
      depths,
      someOf([...parts, ...penalties], 5),
    );
  }),
  "limits on errors": withProblem(datasets, (dataset) =>
    merged(
      plainRecord({
        objective: oneOf("size", "depth", "depth-size"),
        maxErrors: oneOf(0, 1, 2, 4),
      }),
      depths,
      someOf([...constraints(dataset), fees(dataset, true)], 7),
    ),
  ),
  scores: withProblem(datasets.map(unweighted), (dataset) =>
    merged(
      fc.constant({ objective: "errors" }),
      fc.oneof(
        plainRecord({ score: oneOf("pessimistic"), confidenceFactor: oneOf(0.25, 0.5) }),
        plainRecord({
          score: oneOf("bayesian"),
          priorBeta: oneOf(0, 1),
          classPrior: oneOf(0.1, 1),
        }),
      ),
      depths,
      someOf([...constraints(dataset), fees(dataset, true), ...penalties], 7),
    ),
  ),
  shifts: withProblem(shiftingRows, () =>
    merged(
      fc.constant({ objective: "errors" }),
      shifts,
      someOf([...penalties, ...singles({ maxSplits: oneOf(2) })], 3),
    ),
  ),
  "shifts with constraints": withProblem(shiftingRows, (dataset) =>
    merged(
      fc.constant({ objective: "errors" }),
      shifts,
      someOf([...constraints(dataset), fees(dataset, true)], 4),
    ),
  ).filter(([{ classes }, { minEntropy }]) => !minEntropy || classes.length === 2),
};

const SETTINGS = {
  // A cache of one byte forgets nearly everything.
  search: plainRecord({
    cacheBytes: oneOf(2 ** 24, 2 ** 24, 1),
    method: oneOf("pairs", "sweeps", undefined),
    // Small allowances pause and resume the search, even on tiny data.
    allowance: oneOf(50, 2000, 1e9),
  }),
  sat: plainRecord({
    solver: oneOf("minisat", "cadical"),
    maxsat: oneOf("linear", "oll"),
    cardinality: oneOf(undefined, undefined, "adder"),
  }),
};

describe.each([
  ["search", "costs", 60],
  ["search", "costs with constraints", 120],
  ["search", "limits on errors", 120],
  ["search", "many thresholds", 40],
  ["search", "many thresholds with any loss", 40],
  ["search", "regression", 100],
  ["search", "scores", 70],
  ["search", "shifts", 30],
  ["sat", "costs", 15],
  ["sat", "costs with constraints", 45],
  ["sat", "limits on errors", 40],
  ["sat", "shifts", 15],
  ["sat", "shifts with constraints", 25],
])("the %s engine", (engine, family, runs) => {
  it(`equals brute force on ${family}`, async () => {
    let branching = 0;
    const check = async ([dataset, drawn], settings) => {
      // A formula for every depth is too slow here; the search takes those cases.
      const problem =
        engine === "sat" ? { ...drawn, maxDepth: Math.min(drawn.maxDepth ?? 3, 3) } : drawn;
      const found = await optimumBy(engine, dataset, problem, settings);
      fc.pre(found !== null);
      const reference = problem.shiftBudget === undefined ? referenceOptimum : robustOptimum;
      const expected = reference(dataset, problem);
      // Squared errors are reported to 11 digits of a lone leaf's.
      if (expected && problem.loss) expected[0] = expect.closeTo(expected[0], 5);
      expect(found && figuresOf(problem.objective, found)).toEqual(expected);
      if (found?.splits > 0) branching++;
    };
    await fc.assert(fc.asyncProperty(FAMILIES[family], SETTINGS[engine], check), {
      numRuns: runs * RUNS,
    });
    expect(branching).toBeGreaterThan((runs * RUNS) / 8);
  });
});
