import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { numericColumn } from "../../../src/data/dataset.js";
import { readDataset } from "../../../src/data/read.js";
import {
  fitCausalSvm,
  fitTreatmentTree,
  predictModel,
  showModel,
  treatmentLosses,
} from "../../../src/methods/models/index.js";
import { range, sum } from "../../../src/support/numbers.js";
import { seededRandom } from "../../../src/support/random.js";
import { smallDatasets } from "../../support/datasets.js";
import { conditionMasks, maskOf, table } from "./support.js";

/** From rows of x, then the treated successes and failures, then the controls'. */
const study = (counts) =>
  readDataset(
    table(
      "x,t,n,y",
      counts.flatMap(([x, ...cells]) => cells.map((n, at) => [x, Number(at < 2), n, 1 - (at % 2)])),
    ),
    { weights: "n" },
  );
const EXAMPLE = [
  [0, 3, 1, 1, 3],
  [1, 4, 0, 3, 1],
];
const effects = (model, ...places) =>
  predictModel(
    model,
    places.map((x) => ({ x })),
  );

/** Every tree as the rows that it calls helpful and harmful, with its fewest splits. */
function everyTree(masks, open, depth) {
  const trees = new Map([
    [0, 0],
    [open, 0],
    [open << 10, 0],
  ]);
  for (const yes of depth > 0 ? new Set(masks.map((mask) => mask & open)) : []) {
    const [lefts, rights] = [yes, open ^ yes].map((side) => everyTree(masks, side, depth - 1));
    for (const [left, leftSplits] of lefts) {
      for (const [right, rightSplits] of rights) {
        trees.set(
          left | right,
          Math.min(trees.get(left | right) ?? 99, leftSplits + rightSplits + 1),
        );
      }
    }
  }
  return trees;
}

describe("treatment trees", () => {
  it("equal brute force under both losses, with and without propensities", async () => {
    const studies = fc
      .tuple(
        smallDatasets({ rows: 7, classes: 2 }),
        fc.array(fc.tuple(fc.nat(1), fc.constantFrom(0.2, 0.25, 0.5, 0.9)), {
          minLength: 7,
          maxLength: 7,
        }),
      )
      .map(([dataset, extra]) => [dataset, extra.slice(0, dataset.labels.length)])
      .filter(
        ([{ classes }, extra]) => classes.length === 2 && new Set(extra.map(([t]) => t)).size === 2,
      );
    const settings = fc.record(
      {
        loss: fc.constantFrom("minimax", "average"),
        maxDepth: fc.nat(3),
        maxSplits: fc.nat(4),
        propensity: fc.constant("e"),
      },
      { requiredKeys: ["loss", "maxDepth"] },
    );
    const property = fc.asyncProperty(studies, settings, async ([dataset, extra], options) => {
      const { weights, labels } = dataset;
      const groupTotal = (group) => sum(weights.filter((_, row) => extra[row][0] === group));
      const lossOf = (tree) => {
        const losses = [0, 0];
        extra.forEach(([treated, e], row) => {
          const h = ((tree >> row) & 1) - ((tree >> (row + 10)) & 1);
          const y = 2 * labels[row] - 1;
          const ratio = options.propensity ? ((e / (1 - e)) * groupTotal(0)) / groupTotal(1) : 1;
          losses[treated] +=
            (weights[row] * (treated ? 1 - h * y : ratio * (1 + h * y))) / groupTotal(treated);
        });
        return options.loss === "minimax" ? Math.max(...losses) : sum(losses) / 2;
      };
      const trees = [
        ...everyTree(
          conditionMasks(dataset),
          maskOf(dataset, () => true),
          options.maxDepth,
        ),
      ];
      const best = Math.min(
        ...trees
          .filter(([, splits]) => splits <= (options.maxSplits ?? 99))
          .map(([tree]) => lossOf(tree)),
      );
      const added = ["t", "e"].slice(0, options.propensity ? 2 : 1).map((name, at) =>
        numericColumn(
          name,
          extra.map((cells) => cells[at]),
        ),
      );
      const outcome = await fitTreatmentTree(
        { ...dataset, columns: [...dataset.columns, ...added] },
        { treatment: "t", ...options },
      );
      expect(outcome.status).toBe("optimal");
      expect(outcome.cost).toBeCloseTo(best, 9);
    });
    await fc.assert(property, { numRuns: 120 });
  });

  it("take a neutral leaf under the minimax loss, and none under the average", async () => {
    const dataset = await study(EXAMPLE);
    const minimax = await fitTreatmentTree(dataset, { treatment: "t" });
    expect(minimax).toMatchObject({ cost: 0.75, treatedLoss: 0.75, controlLoss: 0.75 });
    expect(effects(minimax.model, 0, 1)).toEqual(["helpful", "neutral"]);
    expect(minimax.model.root.yes).toMatchObject({ treated: [1, 3], control: [3, 1] });
    const average = await fitTreatmentTree(dataset, { treatment: "t", loss: "average" });
    expect(average).toMatchObject({ cost: 0.625, treatedLoss: 0.25, controlLoss: 1, splits: 0 });
    expect(effects(average.model, 0, 1)).toEqual(["helpful", "helpful"]);
  });

  it("find the stump of the published generator's population", async () => {
    const rates = [
      [4, 6],
      [4, 6],
      [4, 6],
      [3, 7],
      [8, 2],
    ];
    const dataset = await study(
      rates.map(([treated, control], at) => [
        0.1 + at / 5,
        treated,
        10 - treated,
        control,
        10 - control,
      ]),
    );
    const { model, splits, treatedLoss, controlLoss } = await fitTreatmentTree(dataset, {
      treatment: "t",
    });
    expect([splits, model.root.test.threshold, treatedLoss, controlLoss]).toEqual([
      1, 0.8, 0.68, 0.68,
    ]);
    const labels = effects(model, 0.1, 0.3, 0.5, 0.7, 0.9);
    // The target loss is 1 unless the two outcomes differ in the way that the label says.
    const right = rates.map(
      ([t, c], at) => (labels[at] === "helpful" ? t * (10 - c) : c * (10 - t)) / 100,
    );
    expect(1 - sum(right) / 5).toBeCloseTo(0.558, 9);
  });

  it("say when odds are rounded, and refuse unclear studies", async () => {
    const rows = table("x,arm,e,y", [
      [1, "a", 0.123456, "up"],
      [2, "b", 0.654321, "down"],
    ]);
    const dataset = await readDataset(rows);
    const options = { treatment: "arm", treated: "a", success: "up", propensity: "e" };
    expect((await fitTreatmentTree(dataset, options)).notes.join()).toContain("rounded");
    for (const [change, message] of [
      [{ treatment: undefined }, "--treatment must name"],
      [{ treatment: "y" }, 'no column "y" beside the outcome'],
      [{ treated: undefined }, "choose one with --treated"],
      [{ success: "left" }, '--success: there is no "left"'],
      [{ propensity: "x" }, "a propensity must be"],
    ]) {
      await expect(fitTreatmentTree(dataset, { ...options, ...change })).rejects.toThrow(message);
    }
  });
});

describe("the causal SVM", () => {
  it("prints the scores at which its labels change", async () => {
    const { model } = await fitCausalSvm(await study(EXAMPLE), { treatment: "t" });
    const [, from] = showModel(model).match(/helpful from the score (\S+) up/);
    const labelAt = (offset) => predictModel({ ...model, support: [], offset }, [{ x: 0 }])[0];
    expect([labelAt(Number(from)), labelAt(from - 1e-6)]).toEqual(["helpful", "neutral"]);
  });

  it("is no worse than any line on a grid", async () => {
    const { cost, lowerBound, status } = await fitCausalSvm(await study(EXAMPLE), {
      treatment: "t",
      kernel: "linear",
      regularization: 0.1,
    });
    const grid = range(401).map((at) => at / 100 - 2);
    const hinge = (margin) => Math.max(0, 1 - margin);
    const primal = (slope, offset) => {
      // Standardised, x is -1 or 1.
      const loss = (good, bad) =>
        sum(
          EXAMPLE.map(
            (row, x) =>
              row[good] * hinge(offset + slope * (2 * x - 1)) +
              row[bad] * hinge(-offset - slope * (2 * x - 1)),
          ),
        ) / 8;
      return Math.max(loss(1, 2), loss(4, 3)) + 0.1 * slope ** 2;
    };
    const best = Math.min(
      ...grid.map((slope) => Math.min(...grid.map((offset) => primal(slope, offset)))),
    );
    expect(status).toBe("feasible");
    expect(lowerBound).toBeLessThanOrEqual(best);
    expect(cost).toBeCloseTo(best, 3);
  });

  it.each(["minimax", "average"])(
    "closes the duality gap under the %s loss, and learns a ring",
    async (loss) => {
      const random = seededRandom(3);
      const draw = () =>
        readDataset(
          range(150).map(() => {
            const [a, b, t] = [2 * random() - 1, 2 * random() - 1, Number(random() < 0.4)];
            return { a, b, t, y: Number(a * a + b * b < 0.5 === (t === 1)) };
          }),
        );
      const { cost, lowerBound, model } = await fitCausalSvm(await draw(), {
        treatment: "t",
        loss,
      });
      expect(cost - lowerBound).toBeLessThan(1e-3);
      expect(
        predictModel(model, [
          { a: 0, b: 0 },
          { a: 0.8, b: -0.8 },
        ]),
      ).toEqual(["helpful", "harmful"]);
      expect(treatmentLosses(model, await draw(), { treatment: "t" }).treatedLoss).toBeLessThan(
        0.5,
      );
    },
  );
});
