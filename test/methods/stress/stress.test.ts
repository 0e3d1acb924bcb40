import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { passes } from "../../../src/data/test.js";
import { stress } from "../../../src/methods/stress/stress.js";
import { treeOf } from "../../../src/tree/tree.js";
import { destinations, worstCase } from "../../problem/terms/reference.js";
import { instance, runCli, scratchFolder } from "../../support/cli.js";
import { datasetOf } from "../../support/datasets.js";

const oneOf = fc.constantFrom;

/** Every value that the tests below name is in the data, so brute force reaches it. */
const datasets = fc
  .array(fc.tuple(oneOf(0, 1, 2, 3, 4, null), oneOf("a", "b", "c", null), oneOf("p", "q")), {
    maxLength: 6,
  })
  .map((rows) => datasetOf([[0, "a", "p"], [4, "b", "q"], [2, "c", "q"], ...rows]));

const tests = fc.oneof(
  oneOf(0, 0.5, 1, 2.5, 3, 4).map((threshold) => ({ column: "x0", kind: "atMost", threshold })),
  oneOf("a", "b", "c").map((value) => ({ column: "x1", kind: "equals", value })),
  oneOf("x0", "x1").map((column) => ({ column, kind: "present" })),
  fc.constant({ column: "x1", kind: "oneOf", values: ["a", "c"] }),
  fc.constant({
    column: "x0",
    kind: "within",
    intervals: [{ atMost: 0 }, { above: 1.5, atMost: 3 }],
  }),
);

const nodes = (depth) =>
  depth === 0
    ? oneOf("p", "q").map((label) => ({ kind: "leaf", label, counts: [0, 0] }))
    : fc.tuple(tests, nodes(depth - 1), nodes(depth - 1)).map(([test, yes, no]) => ({
        kind: "split",
        test,
        yes,
        no,
      }));

const labelIn = (node, values) =>
  node.kind === "leaf"
    ? node.label
    : labelIn(passes(node.test, values[node.test.column]) ? node.yes : node.no, values);

const STUMP = {
  kind: "split",
  test: { column: "x0", kind: "atMost", threshold: 5 },
  yes: { kind: "leaf", label: "p", counts: [0, 0] },
  no: { kind: "leaf", label: "q", counts: [0, 0] },
};

describe("stress", () => {
  it("equals brute force on any tree, and its shifts do what it says", () => {
    const settings = fc.record({
      shiftBudget: oneOf(0, 1, 2.5, 6),
      shiftCosts: oneOf(1, { x0: 0.5 }, { x0: 2, x1: 0.5 }),
      shiftDirections: oneOf({}, { x0: "up" }, { x0: "down" }, { x1: "none" }),
    });
    const check = (dataset, root, options) => {
      const result = stress(treeOf(dataset, root), dataset, options);
      const points = Array.from(dataset.labels, (_, row) => destinations(dataset, options, row));
      const classOf = (values) => dataset.classes.indexOf(labelIn(root, values));
      expect(result.worstErrors).toBe(worstCase(dataset, options, points, classOf));
      expect(result.spent).toBeLessThanOrEqual(options.shiftBudget);
      for (const { line, changes, predicted, label } of result.shifts) {
        const { values } = points[line - 2].find(({ price }) => price === 0);
        const moved = Object.fromEntries(changes.map(({ column, to }) => [column, to]));
        expect(labelIn(root, { ...values, ...moved })).toBe(predicted);
        expect(predicted).not.toBe(label);
      }
    };
    fc.assert(fc.property(datasets, nodes(3), settings, check), { numRuns: 150 });
  });

  it("keeps shifts within their bounds", () => {
    const dataset = datasetOf([
      [4, "p"],
      [5, "p"],
      [3, "q"],
    ]);
    const worst = (options) =>
      stress(treeOf(dataset, STUMP), dataset, { shiftBudget: 9, ...options }).worstErrors;
    expect([worst({}), worst({ shiftBounds: { x0: [null, 5] } })]).toEqual([3, 1]);
  });

  it("refuses rows that lack a tested column, and a call with no budget", () => {
    const dataset = datasetOf([
      [4, "p"],
      [6, "q"],
    ]);
    const tree = treeOf(dataset, STUMP);
    const other = datasetOf([["four", "p"]]);
    expect(() => stress(tree, other, { shiftBudget: 1 })).toThrow(/needs a numeric column "x0"/);
    expect(() => stress(tree, dataset)).toThrow(/either --shift-budget or --robustness/);
  });

  it("confirms the cost of a robust tree from the command line", () => {
    const [tree, data] = [join(scratchFolder(), "tree.json"), instance("balance-scale")];
    const shifts = ["--robustness", "0.9", "--stability", "0.8", "--json"];
    const solved = runCli(["solve", data, "--max-depth", "1", "-o", tree, ...shifts]).json();
    expect(solved).toMatchObject({ status: "optimal", objective: "errors" });
    expect(solved.cost).toBeGreaterThan(solved.errors);
    const stressed = runCli(["stress", tree, data, ...shifts]).json();
    expect(stressed).toMatchObject({ errors: solved.errors, worstErrors: solved.cost, rows: 625 });
  });
});
