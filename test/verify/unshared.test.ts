import { expect, it, vi } from "vitest";
import { readDataset } from "../../src/data/read.js";
import { instance } from "../support/cli.js";
import { certified } from "./support.js";

vi.mock("../../src/host/machine.js", async (original) => ({
  ...(await original()),
  sharesMemory: false,
}));

it("sends the lemmas as messages where threads share no memory", async () => {
  const { verified } = await certified(await readDataset(instance("iris")), {
    objective: "depth-size",
  });
  expect(verified).toMatchObject({ status: "optimal", lowerBound: 7 });
  expect(verified.lemmas).toBeGreaterThan(100);
});
