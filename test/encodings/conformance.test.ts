import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { alos } from "../../encodings/alos.js";
import { avellaneda } from "../../encodings/avellaneda.js";
import { hu } from "../../encodings/hu.js";
import { shati } from "../../encodings/shati.js";
import { checkEncoding, listEncodings } from "../../src/encodings.js";
import { readDataset, solve } from "../../src/index.js";
import { not } from "../../src/sat/cnf/literal.js";
import { scratchFolder } from "../support/cli.js";

/** The encoding, with its encoder changed by `alter`. */
const altered = (encoding, alter) => ({
  ...encoding,
  build(formula, question) {
    const encoder = encoding.build(formula, question);
    return { ...encoder, ...alter(encoder, formula, question) };
  },
});

const skipsFirstRow = altered(avellaneda, ({ addRow }) => ({
  addRow: (row) => row > 0 && addRow(row),
}));

const BROKEN = [
  ["forgets a row", skipsFirstRow, /breaks its own rows/],
  [
    "forbids a test at the root",
    altered(alos, (_, formula) => formula.add([not(formula.names.grid("tests").at(0, 0))])),
    /solving gives .*, but brute force gives \d+ splits/,
  ],
  [
    "undercounts splits",
    altered(alos, ({ splits }) => ({ splits: splits.slice(1), splitWeights: undefined })),
    /worse than its model says/,
  ],
  [
    "has levels that mean nothing",
    altered(avellaneda, ({ levels }, formula) => ({ levels: levels?.map(() => formula.fresh()) })),
    /the optimum of its WCNF gives depth/,
  ],
  [
    "ignores weights",
    {
      ...hu,
      build(formula, question) {
        const weights = question.instance.weights.map(() => 1);
        return hu.build(formula, { ...question, instance: { ...question.instance, weights } });
      },
    },
    /worse than its model says|brute force gives/,
  ],
  ["throws while decoding", { ...shati, decode: (model) => model.get("missing") }, /named missing/],
];

describe("checkEncoding", async () => {
  it.each(await listEncodings())("passes $name, its WCNF included", async (encoding) => {
    expect(await checkEncoding(encoding, { cases: 15 })).toMatchObject({
      conforms: true,
      cases: 15 * encoding.objectives.length,
    });
  });

  it.each(BROKEN)("catches an encoding that %s", async (_, encoding, cause) => {
    const { conforms, report } = await checkEncoding(encoding);
    expect(conforms).toBe(false);
    expect(report).toMatch(cause);
  });

  it("shrinks the failing case, which reads back as data and options", async () => {
    const { csv, options } = await checkEncoding(skipsFirstRow);
    expect(csv.trim().split("\n").length).toBeLessThanOrEqual(4);
    const path = join(scratchFolder(), "case.csv");
    writeFileSync(path, csv);
    const outcome = await solve(await readDataset(path), { ...options, encoding: "avellaneda" });
    expect(outcome.status).toBe("optimal");
  });

  it("refuses what it could only pass vacuously", async () => {
    await expect(checkEncoding({ ...alos, objectives: [] })).rejects.toThrow(/no objective/);
    await expect(checkEncoding(alos, { cases: 0 })).rejects.toThrow(/1 or more/);
  });
});
