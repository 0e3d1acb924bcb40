import { describe, expect, it } from "vitest";
import { checkEngine } from "../../../src/problem/engines.js";
import { PROBLEM_OPTIONS } from "../../../src/problem/problem.js";
import { scoreOf } from "../../../src/problem/score.js";
import { prepareTask } from "../../../src/problem/task.js";
import { verifiedFigures } from "../../../src/problem/verify.js";
import { InputError, VerificationError } from "../../../src/support/errors.js";
import { datasetOf } from "../../support/datasets.js";

const ROWS = [
  [0, "red", "a"],
  [1, "red", "b"],
  [2, "blue", "c"],
  [3, "green", "c"],
];
const DATASET = datasetOf(ROWS);
const SHIFTS = { shiftBudget: 1, maxDepth: 1 };

const refusal = (pattern) =>
  expect.objectContaining({ name: InputError.name, message: expect.stringMatching(pattern) });

describe("costs and constraints that cannot be honoured", () => {
  it.each([
    [{ objective: "size", leafPenalty: 0.1 }, /--leaf-penalty needs --objective errors/],
    [{ objective: "depth", fees: { x0: 1 } }, /--fees needs --objective errors or --max-path-cost/],
    [{ objective: "errors", maxErrors: 1 }, /--max-errors needs --objective size/],
    [{ maxPathCost: 1 }, /--max-path-cost needs --fees/],
    [{ fees: { x0: 1 }, chargeFees: false }, /--no-charge-fees needs --max-path-cost/],
    [{ fees: { x9: 1 } }, /--fees: test has no column "x9", only x0, x1/],
    [{ fees: { g: 1 }, feeGroups: { g: ["x9"] } }, /--fee-groups: test has no column "x9"/],
    [{ fees: { x0: 1 }, feeGroups: { g: ["x1"] } }, /"g" has no fee/],
    [{ fees: { x0: 1 }, feeGroups: { x0: ["x1"] } }, /"x0" is the name of a column/],
    [{ fees: { x0: -1 } }, /--fees must be/],
    [{ fees: new Map([["x0", 1]]) }, /--fees must be/],
    [{ fees: { x0: 1e16 } }, /pass 2\^50/],
    [{ forbid: ["y"] }, /--forbid: test has no column "y"/],
    [{ costMatrix: { a: { z: 1 } } }, /--cost-matrix: test has no class "z"/],
    [{ score: "bayesian", costMatrix: {} }, /--score cannot be combined with --cost-matrix/],
    [{ score: "bayesian", confidenceFactor: 0.1 }, /needs --score pessimistic/],
    [{ priorBeta: 2 }, /--prior-beta needs --score bayesian/],
    [{ conflicts: "majority", maxErrors: 1 }, /--conflicts majority/],
    [{ stability: 0.9 }, /--stability needs --shift-budget or --robustness/],
    [{ robustness: 0.9 }, /--robustness needs --max-depth or --max-splits/],
    [{ ...SHIFTS, robustness: 0.9 }, /either --shift-budget or --robustness/],
    [{ ...SHIFTS, classWeight: "balanced" }, /cannot be combined with --class-weight/],
    [{ ...SHIFTS, minEntropy: 0.5 }, /--min-entropy needs two classes/],
    [{ ...SHIFTS, shiftCosts: 1, stability: 0.9 }, /not both/],
    [{ ...SHIFTS, stability: { x1: 0.3 } }, /"x1" takes 3 values.*at least 1\/3/],
    [{ ...SHIFTS, stability: { x0: 0.2 }, shiftBounds: { x0: [0, 3] } }, /at least 1\/4/],
    [{ ...SHIFTS, shiftBounds: { x0: [1, null] } }, /holds 0, outside --shift-bounds/],
    [{ ...SHIFTS, shiftSteps: { x0: 2 } }, /holds 1, which is no multiple of its step 2/],
    [{ ...SHIFTS, shiftSteps: { x0: 1e-5 } }, /spans 300000 steps/],
    [{ ...SHIFTS, shiftDirections: { x1: "up" } }, /holds categories/],
  ])("refuses %j", (problem, pattern) => {
    expect(() => prepareTask(DATASET, problem)).toThrow(refusal(pattern));
  });

  it.each([SHIFTS, { score: "pessimistic" }])("refuses %j on weighted rows", (problem) => {
    expect(() => prepareTask(datasetOf(ROWS, [1, 2, 1, 1]), problem)).toThrow(refusal(/--weights/));
  });

  it.each([
    ["sat", { score: "pessimistic" }, /--score pessimistic; use --engine search/],
    ["sat", { objective: "errors", minEntropy: 0.5 }, /--min-entropy/],
    ["search", { ...SHIFTS, minLeaf: 2 }, /--shift-budget with --min-leaf; use --engine sat/],
  ])("the %s engine refuses %j", (engine, problem, pattern) => {
    expect(() => checkEngine(prepareTask(DATASET, problem), engine)).toThrow(refusal(pattern));
  });

  it("blames forbidden columns for the conflicts that they make", () => {
    expect(() => prepareTask(DATASET, { forbid: ["x0"] })).toThrow(/only in forbidden columns/);
  });
});

describe("the check of a finished tree", () => {
  const [a, b, c] = [0, 1, 2].map((label) => ({ label }));
  const value = { feature: 0, cut: 0, yes: a, no: { feature: 0, cut: 1, yes: b, no: c } };
  const score = [0, 2];

  it.each([
    [{ minLeaf: 2 }, "--min-leaf"],
    [{ minEntropy: 0.1 }, "--min-entropy"],
    [{ maxImbalance: 1 }, "--max-imbalance"],
    [{ minBalance: 0.3 }, "--min-balance"],
    [{ maxColumnTests: 1 }, "--max-column-tests"],
    [{ fees: { x0: 2 }, maxPathCost: 1 }, "--max-path-cost"],
  ])("rejects one that breaks %j", (problem, flag) => {
    const task = prepareTask(DATASET, { objective: "errors", ...problem });
    expect(scoreOf(task, value)).toBeUndefined();
    expect(() => verifiedFigures(DATASET, task, { value, score })).toThrow(`breaks ${flag}`);
  });

  it.each([{ fees: { x0: 1 } }, { score: "pessimistic" }, { shiftBudget: 1, maxDepth: 2 }])(
    "rejects a cost that leaves out %j",
    (problem) => {
      const task = prepareTask(DATASET, problem);
      expect(() => verifiedFigures(DATASET, task, { value, score })).toThrow(VerificationError);
    },
  );
});

describe("flags", () => {
  it.each([
    ["costMatrix", "a:b=2,a:c=3,>5:<=5=4", { a: { b: 2, c: 3 }, ">5": { "<=5": 4 } }],
    ["costMatrix", '{"a:1":{"b,2":5}}', { "a:1": { "b,2": 5 } }],
    ["fees", "__proto__=2", JSON.parse('{"__proto__":2}')],
    ["feeGroups", "blood=iron+sugar", { blood: ["iron", "sugar"] }],
    ["stability", "0.8", 0.8],
    ["shiftBounds", "a=-1.5..2,b=0..", { a: [-1.5, 2], b: [0, null] }],
  ])("reads %s from %s", (key, text, expected) => {
    const parsed = PROBLEM_OPTIONS[key].parse(text);
    expect(JSON.stringify(parsed)).toBe(JSON.stringify(expected));
    expect(PROBLEM_OPTIONS[key].accepts(parsed)).toBe(true);
  });

  it.each([
    ["costMatrix", "a=2"],
    ["costMatrix", "{a"],
    ["fees", ""],
    ["shiftBounds", "a=1"],
  ])("does not read %s from %j", (key, text) => {
    expect(PROBLEM_OPTIONS[key].accepts(PROBLEM_OPTIONS[key].parse(text))).toBe(false);
  });
});
