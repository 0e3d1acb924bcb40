import { join } from "node:path";
import { describe, expect, it } from "vitest";
import reach from "../../examples/reach-encoding.js";
import { InputError, readDataset, solve } from "../../src/index.js";
import { instance, ROOT, runCli, scratchFolder } from "../support/cli.js";

const MODULE = join(ROOT, "examples/reach-encoding.js");

describe.each([
  ["an object", reach],
  ["a module's path", MODULE],
])("a user's encoding as %s", (_, encoding) => {
  const hard = () => readDataset(instance("balance-scale"));

  it("proves the optimum", async () => {
    const outcome = await solve(await readDataset(instance("mux6")), {
      objective: "depth",
      encoding,
    });
    expect(outcome).toMatchObject({
      status: "optimal",
      cost: 3,
      statistics: { encoding: "reach" },
    });
  });

  it("stops at the time limit with a bound", async () => {
    const outcome = await solve(await hard(), { objective: "depth", encoding, timeLimit: 0.2 });
    expect(outcome).toMatchObject({ reason: "timeout" });
    expect(outcome.lowerBound).toBeGreaterThanOrEqual(2);
  });

  it("stops on an abort, and keeps the bound that it proved", async () => {
    const controller = new AbortController();
    const outcome = await solve(await hard(), {
      objective: "depth",
      encoding,
      signal: controller.signal,
      onProgress: ({ lowerBound }) => lowerBound >= 3 && controller.abort(),
    });
    expect(outcome).toMatchObject({ status: "feasible", reason: "aborted" });
    expect(outcome.lowerBound).toBeGreaterThanOrEqual(3);
  });

  it("is refused for an objective that it does not declare", async () => {
    const refusal = solve(await readDataset(instance("mux6")), { objective: "size", encoding });
    await expect(refusal).rejects.toThrow(InputError);
  });
});

it("names what a module lacks", () => {
  const cwd = scratchFolder({ "mine.mjs": 'export default { name: "mine" };' });
  const { status, stderr } = runCli(["solve", instance("mux6"), "--encoding", "mine.mjs"], { cwd });
  expect(status).toBe(2);
  expect(stderr).toMatch(/mine\.mjs: the default export lacks a valid objectives, growth/);
});

describe("a slip in a user's encoding", () => {
  const withRow = (addRow) => ({
    build: (formula, question) => ({
      ...reach.build(formula, question),
      addRow: () => addRow(formula, formula.fresh()),
    }),
  });

  it.each([
    [withRow((formula, lit) => formula.add(lit)), /addRow: formula\.add: clause must be an array/],
    [withRow((formula, lit) => formula.add(new Set([lit]))), /addRow: formula\.add/],
    [withRow(() => null.oops), /addRow: TypeError/],
    [withRow(async () => {}), /addRow: it must not be async/],
    [withRow((formula) => formula.add([])), /build or addRow: its formula has no model/],
    [{ build() {} }, /build: it must return an object with addRow/],
    [{ decode: () => ({ label: -1 }) }, /decode: {"label":-1} is no leaf or split/],
  ])("is reported as that encoding's, and is no proof: %#", async (slip, cause) => {
    const options = { objective: "depth", encoding: { ...reach, ...slip } };
    const error = await solve(await readDataset(instance("iris")), options).catch((each) => each);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(/^the encoding "reach" failed in /);
    expect(error.message).toMatch(cause);
  });
});
