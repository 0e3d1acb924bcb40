import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { prune } from "../../../src/methods/prune/index.js";
import { logCostMoment } from "../../../src/methods/prune/moments.js";
import { readTree } from "../../../src/tree/file.js";
import { leavesOf } from "../../../src/tree/tree.js";
import { runCli, scratchFolder } from "../../support/cli.js";

const total = (numbers) => numbers.reduce((a, b) => a + b, 0);
const isLeaf = (shape) => typeof shape[0] === "number";
const countsOf = (shape) =>
  isLeaf(shape) ? shape : countsOf(shape[0]).map((count, at) => count + countsOf(shape[1])[at]);
const shapeOf = (node) =>
  node.kind === "leaf" ? node.counts : [shapeOf(node.yes), shapeOf(node.no)];

/** A tree from nested pairs whose leaves are class counts. */
function treeOf(shape) {
  const classes = countsOf(shape).map((_, at) => "abc"[at]);
  const test = { column: "x", kind: "atMost", threshold: 0 };
  const nodeOf = (part) =>
    isLeaf(part)
      ? { kind: "leaf", label: classes[part.indexOf(Math.max(...part))], counts: part }
      : { kind: "split", test, yes: nodeOf(part[0]), no: nodeOf(part[1]) };
  const columns = [{ name: "x", kind: "numeric" }];
  return { format: "treesat-tree", version: 1, target: "y", classes, columns, root: nodeOf(shape) };
}

const pruned = (shape, options) => shapeOf(prune(treeOf(shape), options).tree.root);
const secondMoment = ({ mean, deviation }) => mean ** 2 + deviation ** 2;
const near = (value, digits) => expect.closeTo(value, digits);

describe("worked examples", () => {
  const outlier = [
    [98, 0],
    [0, 1],
  ];

  it("keep a split for one row at k = 1", () => {
    const { splits, estimate } = prune(treeOf(outlier), { norm: 1 });
    expect(splits).toBe(1);
    expect(estimate).toMatchObject({ mean: near(0.0087247, 7), deviation: near(0.043284, 6) });
    expect(secondMoment(estimate)).toBeCloseTo(0.0019496, 7);
  });

  it("remove it at k = 2", () => {
    const { estimate, tree, ...figures } = prune(treeOf(outlier));
    expect(figures).toMatchObject({ splits: 0, removedSplits: 1, errors: 1 });
    expect(estimate).toMatchObject({ mean: near(0.015, 12), deviation: near(0.012095, 6) });
    expect(estimate.norm ** 2).toBeCloseTo(0.00037129, 8);
    expect(tree.root).toEqual({ kind: "leaf", label: "a", counts: [98, 1], estimate });
  });

  it("rate the iris tree", () => {
    const { estimate, tree } = prune(
      treeOf([
        [50, 0, 0],
        [
          [0, 49, 5],
          [0, 1, 45],
        ],
      ]),
    );
    expect(estimate).toEqual({
      mean: near(0.058222, 6),
      deviation: near(0.049658, 6),
      norm: near(0.07652, 5),
    });
    const norms = leavesOf(tree.root).map((leaf) => leaf.estimate.norm);
    expect(norms).toEqual([0.0272, 0.11573, 0.05103].map((norm) => near(norm, 5)));
  });

  it("give the moments of a cost", () => {
    const moments = [1, 2, 3].map((k) => Math.exp(logCostMoment([3.5, 1.5, 2.5], [0, 1, 4], k)));
    expect(moments).toEqual([23 / 15, 139 / 51, 1747 / 323].map((moment) => near(moment, 12)));
  });

  it("reject at k = 2 a split that saves 100 errors", () => {
    const shape = [
      [8100, 0],
      [900, 1000],
    ];
    expect(secondMoment(prune(treeOf(shape), { norm: 1 }).estimate)).toBeCloseTo(0.042666, 6);
    expect(secondMoment(prune(treeOf(shape)).estimate)).toBeCloseTo(0.010017, 6);
  });
});

function shapes(classCount, depth = 3) {
  const count = fc.oneof(fc.nat(2), fc.nat(60));
  const leaf = fc
    .array(count, { minLength: classCount, maxLength: classCount })
    .filter((counts) => total(counts) > 0);
  if (depth === 0) return leaf;
  const child = shapes(classCount, depth - 1);
  return fc.oneof(leaf, { arbitrary: fc.tuple(child, child), weight: 4 });
}

const anyShape = fc.oneof(shapes(2), shapes(3));
const smoothings = fc.record(
  { classSmoothing: fc.constantFrom(0.1, 0.5, 2), branchSmoothing: fc.constantFrom(0, 0.2, 0.5) },
  { noNullPrototype: true },
);

const pruningsOf = (shape) =>
  isLeaf(shape)
    ? [shape]
    : [
        countsOf(shape),
        ...pruningsOf(shape[0]).flatMap((a) => pruningsOf(shape[1]).map((b) => [a, b])),
      ];

/** By Pólya's urn: draws k classes one after another, and multiplies their costs. */
const urnMoment = (urn, costs, k) =>
  k === 0
    ? 1
    : total(
        urn.map(
          (count, at) =>
            (count / total(urn)) * costs[at] * urnMoment(urn.with(at, count + 1), costs, k - 1),
        ),
      );

function criterion(shape, options) {
  if (!isLeaf(shape)) {
    const sizes = shape.map((side) => total(countsOf(side)) + options.branchSmoothing);
    return total(shape.map((side, at) => (criterion(side, options) * sizes[at]) / total(sizes)));
  }
  const urn = shape.map((count) => count + options.classSmoothing);
  const names = [..."abc"].slice(0, urn.length);
  if (options.probabilities) {
    const only = (name) => names.map((other) => Number(other === name));
    return total(
      names.map((name) => urnMoment(urn, only(name), 2) - urnMoment(urn, only(name), 1) ** 2),
    );
  }
  const cost = (truth, label) =>
    (options.costMatrix?.[truth]?.[label] ?? Number(truth !== label)) *
    (options.classWeight?.[truth] ?? 1);
  return Math.min(
    ...names.map((label) =>
      urnMoment(
        urn,
        names.map((truth) => cost(truth, label)),
        options.norm,
      ),
    ),
  );
}

it("equals the best of all prunings, with and without costs", () => {
  const variants = fc.constantFrom(
    {},
    { probabilities: true },
    { costMatrix: { a: { b: 4, a: 0.25 }, b: { a: 0.5 } } },
    { classWeight: { b: 3 } },
  );
  const check = (shape, smoothing, norm, variant) => {
    const options = { ...smoothing, norm, ...variant };
    const least = Math.min(...pruningsOf(shape).map((each) => criterion(each, options)));
    const { tree, estimate } = prune(treeOf(shape), options);
    expect(pruningsOf(shape)).toContainEqual(shapeOf(tree.root));
    expect(criterion(shapeOf(tree.root), options) / least).toBeCloseTo(1, 9);
    if (!variant.probabilities) expect(estimate.norm ** norm / least).toBeCloseTo(1, 9);
  };
  fc.assert(fc.property(anyShape, smoothings, fc.integer({ min: 1, max: 3 }), variants, check), {
    numRuns: 200,
  });
});

describe("proved properties", () => {
  const norms = fc.constantFrom(1, 2, 3, 10, 999);
  const errorsOf = (counts) => total(counts) - Math.max(...counts);
  const saves = (pair) => errorsOf(countsOf(pair)) > errorsOf(pair[0]) + errorsOf(pair[1]);
  const stumps = fc
    .constantFrom(2, 3)
    .chain((classes) => fc.tuple(shapes(classes, 0), shapes(classes, 0)));

  it("nest the pruning for k + 1 in that for k", () => {
    const check = (shape, smoothing, norm) => {
      const [larger, smaller] = [norm, norm + 1].map((k) =>
        pruned(shape, { ...smoothing, norm: k }),
      );
      expect(pruningsOf(larger)).toContainEqual(smaller);
    };
    fc.assert(fc.property(anyShape, smoothings, norms, check));
  });

  it("make the norm rise with k, towards 1", () => {
    const check = (shape) => {
      const found = [1, 2, 3, 50, 1000].map((norm) => prune(treeOf(shape), { norm }).estimate.norm);
      for (const [at, norm] of found.entries()) expect(norm).toBeLessThan(found[at + 1] ?? 1);
      expect(found.at(-1)).toBeGreaterThan(0.5);
    };
    fc.assert(fc.property(anyShape, check));
  });

  it("collapse a split that saves no error, if η ≤ Jλ", () => {
    const check = (pair, smoothing, norm) => {
      fc.pre(
        !saves(pair) && smoothing.branchSmoothing <= pair[0].length * smoothing.classSmoothing,
      );
      expect(pruned(pair, { ...smoothing, norm })).toEqual(countsOf(pair));
    };
    fc.assert(fc.property(stumps, smoothings, norms, check));
  });

  it("keep at k = 1 a split that saves one, if also λ < 1 / (J − 1)", () => {
    const check = (pair, branchSmoothing) => {
      const classSmoothing = 0.99 / (pair[0].length - 1);
      expect(pruned(pair, { norm: 1, classSmoothing, branchSmoothing })).toEqual(pair);
    };
    fc.assert(fc.property(stumps.filter(saves), fc.constantFrom(0, 0.5, 1), check));
  });
});

it("derives λ from the grown tree on request", () => {
  expect(
    prune(
      treeOf([
        [98, 0],
        [1, 1],
      ]),
      { classSmoothing: "auto" },
    ).classSmoothing,
  ).toBe(0.5);
  expect(prune(treeOf([7, 3]), { classSmoothing: "auto" }).classSmoothing).toBe(2.5);
});

it("copes with one class and with empty leaves", () => {
  expect(prune(treeOf([[3], [4]])).estimate).toEqual({ mean: 0, deviation: 0, norm: 0 });
  const shape = [
    [
      [0, 0],
      [0, 0],
    ],
    [
      [9, 0],
      [0, 9],
    ],
  ];
  expect(pruned(shape, { branchSmoothing: 0 })).toEqual([[0, 0], shape[1]]);
});

describe("the command", () => {
  const input = JSON.stringify(
    treeOf([
      [
        [98, 0],
        [0, 1],
      ],
      [0, 500],
    ]),
  );

  it("prints and saves the tree with its estimates", () => {
    const output = join(scratchFolder(), "pruned.json");
    const { status, stdout } = runCli(["prune", "-", "-o", output], { input });
    expect(status).toBe(0);
    expect(stdout).toMatch(/error 0\.015 ± 0\.0120[\s\S]*splits kept: 1 of 2/);
    expect(readTree(output).root.yes.estimate.mean).toBeCloseTo(0.015, 12);
  });

  it("names a class that the tree lacks", () => {
    const { status, stderr } = runCli(["prune", "-", "--cost-matrix", "a:z=2"], { input });
    expect([status, stderr]).toEqual([2, expect.stringMatching(/--cost-matrix.*"z"/)]);
  });
});

it.each([
  [{ norm: 0 }, /--norm must be/],
  [{ classSmoothing: 0 }, /--class-smoothing must be/],
  [{ probabilities: true, classWeight: "balanced" }, /--probabilities cannot/],
])("refuses %o", (options, message) => {
  expect(() => prune(treeOf([1, 2]), options)).toThrow(message);
});

it("refuses trees without counts or classes", () => {
  expect(() => prune(treeOf([0, 0]))).toThrow(/class counts/);
  const root = { kind: "leaf", label: "1", counts: [], value: 1 };
  expect(() => prune({ ...treeOf([1]), classes: [], root })).toThrow(/regression/);
});
