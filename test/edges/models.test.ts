// The other models read, and write formulas, as trees do.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { readDataset, solve } from "../../src/index.js";
import * as models from "../../src/methods/models/index.js";
import { instance, scratchFolder } from "../support/cli.js";

const read = (text) => readDataset(join(scratchFolder({ "d.csv": text }), "d.csv"));
const LISTS = [
  ["rules", models.fitRuleList],
  ["boxes", models.fitBoxes],
];

it.each(LISTS)("%s remember the decimal mark and the spelling of truth", async (_, fit) => {
  const pay = await fit(await read("pay;y\n1.200,00;lo\n9.000,00;hi\n"));
  expect(models.predictModel(pay.model, [{ pay: "9.000" }, { pay: "1.200" }])).toEqual([
    "hi",
    "lo",
  ]);
  const { model } = await fit(await read("member,y\nTrue,keep\nFalse,drop\n"));
  const rows = [{ member: "TRUE" }, { member: "FALSE" }];
  expect(models.predictModel(model, rows)).toEqual(["keep", "drop"]);
});

it.each([...LISTS, ["solve", (rows, options) => solve(rows, { ...options, maxDepth: 1 })]])(
  "%s cut uniform bins between the finite values",
  async (_, fit) => {
    const rows = await read("r,y\n-inf,lo\n1,lo\n2,lo\n8,hi\n9,hi\ninf,hi\n");
    const outcome = await fit(rows, { binarize: "uniform", bins: 2 });
    expect(JSON.stringify(outcome.model ?? outcome.tree)).toContain('"threshold":5');
  },
);

it("says when reading made two rows equal", async () => {
  const { notes } = await solve(await read("region,y\nNA,usd\nEU,eur\n,unknown\n"));
  expect(notes.join()).toMatch(/lines 2 and 4.*"NA".*--missing/);
});

it.each([
  [models.encodeRuleList, /^c var \d+ asks.*outlook = /m],
  [models.encodeBoxes, /^c var \d+ holds.*line \d/m],
])("annotates a formula in the user's words", async (encode, name) => {
  const path = join(scratchFolder(), "model.wcnf");
  await encode(await readDataset(instance("weather")), path, { annotate: true });
  expect(readFileSync(path, "utf8")).toMatch(name);
});
