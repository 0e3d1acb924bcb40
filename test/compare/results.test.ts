import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { findContradictions } from "../../src/compare/contradictions.js";
import { ResultLog, readResults } from "../../src/compare/results.js";
import { ROOT, scratchFolder } from "../support/cli.js";
import { record } from "./support.js";

const line = (fields) => `${JSON.stringify(record(fields))}\n`;

it("keeps every finished line, wherever a write was cut", async () => {
  const path = join(scratchFolder(), "results.jsonl");
  const [first, second] = [line({ seed: 1 }), line({ seed: 2, contestant: "日本" })];
  const bytes = Buffer.from(second);
  for (const cut of [0, 1, 10, 40, bytes.indexOf("日") + 1, bytes.length - 2, bytes.length - 1]) {
    writeFileSync(path, Buffer.concat([Buffer.from(first), bytes.subarray(0, cut)]));
    new ResultLog(path).append(record({ seed: 3 }));
    const seeds = (await readResults(path)).map(({ seed }) => seed);
    expect(seeds).toEqual(cut === bytes.length - 1 ? [1, 2, 3] : [1, 3]);
  }
});

it.each([
  ["a,b,y", "line 1: this is not in the format"],
  [`${line()}{"format":"treesat-res\n${line()}`, "line 2: this is not in the format"],
  [line({ version: 3 }), "needs a newer treesat"],
  [line({ status: "great", seconds: null }), "lacks a valid seconds, status"],
])("leaves a file alone that it cannot read (%#)", (content, message) => {
  const path = join(scratchFolder({ file: content }), "file");
  expect(() => new ResultLog(path)).toThrow(message);
  expect(readFileSync(path, "utf8")).toBe(content);
});

it("opens version 1 of the result format", async () => {
  const records = await readResults(join(ROOT, "test/fixtures/results-v1.jsonl"));
  expect(records.map(({ status, cost }) => `${status} ${cost}`)).toEqual([
    "optimal 4",
    "optimal 4",
  ]);
});

const feasible = (cost, more) => ({ status: "feasible", cost, lowerBound: 0, ...more });
const between = (objective, a, b) =>
  findContradictions([
    record({ problem: { objective }, ...a }),
    record({ problem: { objective }, contestant: "b", ...b }),
  ]);

it.each([
  ["size", {}, { cost: 4 }, "b has the optimum 4, but a has the optimum 3"],
  ["size", {}, feasible(2), "a has the optimum 3, but b has a tree of cost 2"],
  ["size", feasible(5), feasible(9, { lowerBound: 6 }), "b has the lower bound 6, but a"],
  ["size", { status: "infeasible", cost: undefined }, feasible(9), "a proves that no tree exists"],
  ["size", { reference: 2 }, feasible(9), "but the reference has the optimum 2"],
  ["size", feasible(3, { reference: 4 }), feasible(9), "the reference has the optimum 4, but a"],
  ["size", {}, { status: "failed", reason: "verification" }, "b failed verification"],
  ["errors", { splits: 5 }, { splits: 4 }, "a needs 5 splits for cost 3"],
  ["depth-size", { depth: 3 }, feasible(9, { depth: 2 }), "a has the least depth 3"],
  ["depth-size", { depth: 3 }, feasible(2, { depth: 3 }), "a has the optimum 3"],
])("finds a contradiction for %s in %j and %j", (objective, a, b, sentence) => {
  expect(between(objective, a, b)).toEqual([expect.stringContaining(sentence)]);
});

it.each([
  ["size", { lowerBound: 3 }, feasible(4, { lowerBound: 3 })],
  ["size", {}, { cost: 4, dataDigest: "other" }],
  ["size", {}, { cost: 4, dataOptions: { ignore: ["a"] } }],
  ["size", {}, { cost: 4, options: { rules: "r.js" }, fileDigests: { "r.js": "digest" } }],
  ["errors", { cost: 0.1 + 0.2 }, { cost: 0.3 }],
  ["errors", { splits: 5 }, feasible(4, { splits: 2 })],
  ["depth-size", { depth: 3, cost: 7, lowerBound: 7 }, feasible(5, { depth: 4 })],
])("finds none for %s in %j and %j", (objective, a, b) => {
  expect(between(objective, a, b)).toEqual([]);
});
