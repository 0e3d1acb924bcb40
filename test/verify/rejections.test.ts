// A certificate is untrusted input.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readDataset } from "../../src/data/read.js";
import { verify } from "../../src/run/verify.js";
import { verifyProof } from "../../src/run/verify-proof.js";
import { InputError } from "../../src/support/errors.js";
import { sealOf } from "../../src/verify/certificate.js";
import { instance, ROOT, runCli, scratchFolder } from "../support/cli.js";
import { assembled, certified, partsOf } from "./support.js";

const ERRORS = { objective: "errors", maxDepth: 2 };
const leaf = (label) => ({ kind: "leaf", label, counts: [0, 0] });

const weather = await readDataset(instance("weather"));
const lemmas = partsOf((await certified(weather)).text);
const refutation = partsOf((await certified(weather, ERRORS)).text);

const withHeader = (parts, fields) =>
  assembled({ ...parts, header: { ...parts.header, ...fields } });
const resealed = (fields) =>
  withHeader(refutation, { ...fields, seal: sealOf({ ...refutation.header, ...fields }) });
const expectFault = (certificate, message, dataset = weather) =>
  expect(verify(certificate, dataset)).rejects.toThrow(message);

describe("a certificate of lemmas", () => {
  it.each([
    [{ version: 2 }, "format version 2, and this treesat reads 1"],
    [{ format: "treesat-tree" }, "this is not a certificate"],
    [{ lowerBound: 99 }, 'it claims "optimal" with the lower bound 99, but it proves'],
    [{ status: "infeasible" }, 'it claims "infeasible"'],
    [{ tree: undefined }, 'but it proves "unknown"'],
    [{ problem: { objective: "errors" } }, 'with this "objective"'],
    [{ problem: { objective: "size", minLeaf: 2 } }, 'with this "minLeaf"'],
    [{ problem: { objective: "size", maxDepth: 1 } }, "the tree breaks the limits"],
    [{ tests: [] }, "is not among those in question"],
    [{ tests: [{ column: "nowhere" }] }, '"tests": the column "nowhere"'],
  ])("is rejected with %j", async (fields, cause) => {
    await expectFault(
      withHeader(lemmas, fields),
      new RegExp(`^the certificate: line 1: .*${cause}`),
    );
  });

  it.each([
    ["s 0 0 2 7", "no lemma is called 7"],
    ["s 1 0 2 0", "the premises do not rule out a test on"],
    ["s 1 0 999999999 0", "the bound exceeds the rows"],
    ["s 1 0 2", "a split needs premises"],
    ["l 1 3 3", "rows 3 and 3 can share a leaf"],
    ["l 1 0 14", "the data has no row 14"],
    ["l 999999999 0 2", "the name 999999999 skips 1"],
    ["l 1 0 9999999999", "expected a number of 1 to 9 digits"],
    ["p 1 0 2 0 2", "a test on .* parts two of the pairs"],
    ["p 1 0 1", "rows 0 and 1 have one class"],
    ["x 1 0 2", "a lemma starts with"],
    ["", "this is no whole lemma"],
  ])("names the line of %j", async (line, cause) => {
    await expectFault(
      assembled({ ...lemmas, lines: ["l 0 0 2", line] }),
      new RegExp(`line 3: ${cause}`),
    );
  });

  it("is rejected with a wrong tree, or with one that gains by a test of another kind", async () => {
    const { tree } = lemmas.header;
    await expectFault(
      withHeader(lemmas, { tree: { ...tree, root: leaf(tree.classes[0]) } }),
      "wrong class",
    );
    const rows = ["a", "b", "c", "d"].map((x, at) => ({ x, y: at % 2 ? "p" : "q" }));
    const dataset = await readDataset(rows);
    const parts = partsOf((await certified(dataset)).text);
    const test = { column: "x", kind: "oneOf", values: ["b", "d"] };
    const root = { kind: "split", test, yes: leaf("p"), no: leaf("q") };
    const header = { ...parts.header, lowerBound: 1, tree: { ...parts.header.tree, root } };
    await expectFault(
      assembled({ header, lines: ["l 0 0 1"] }),
      "not among those in question",
      dataset,
    );
  });

  it("is rejected for other data, and still is when the digest is made to fit", async () => {
    await expectFault(assembled(lemmas), "has another target", await readDataset(instance("iris")));
    const other = { ...weather, labels: weather.labels.with(0, 1 - weather.labels[0]) };
    await expectFault(assembled(lemmas), "has other values", other);
    const { data } = partsOf((await certified(other)).text).header;
    await expectFault(withHeader(lemmas, { data }), "gives row 0 the wrong class", other);
  });
});

describe("a refutation", () => {
  const worse = () => {
    const { tree } = refutation.header;
    return { lowerBound: 5, tree: { ...tree, root: leaf("yes") } };
  };

  it("is rejected once its claim or its proof is altered", async () => {
    await expectFault(withHeader(refutation, worse()), '"seal" does not fit');
    await expectFault(resealed({ lowerBound: 0 }), "the tree costs 2, not 0");
    await expectFault(
      assembled({ ...refutation, lines: refutation.lines.slice(0, -1) }),
      "ends before",
    );
    await expectFault(
      assembled({ ...refutation, lines: refutation.lines.toSpliced(1, 1) }),
      /line \d+: the hint/,
    );
  });

  it("cannot pass a false claim off as one about older clauses, or load code", async () => {
    await expectFault(resealed(worse()), "a better tree exists");
    const formula = { ...refutation.header.formula, encoding: "./examples/reach-encoding.js" };
    await expectFault(resealed({ formula }), "built in");
  });

  it("is found again when the encoding has changed", async () => {
    const older = resealed({ formula: { ...refutation.header.formula, sha256: "0" } });
    const verified = await verify(older, weather);
    expect(verified).toMatchObject({
      status: "optimal",
      notes: [expect.stringContaining("afresh")],
    });
    await expect(verify(older, weather, { timeLimit: 0 })).rejects.toThrow("raise --time-limit");
  });

  it("is written out as CNF and LRAT", async () => {
    const [cnf, lrat] = ["a.cnf", "a.lrat"].map((name) => join(scratchFolder(), name));
    await verify(assembled(refutation), weather, { cnf, lrat });
    expect(await verifyProof(lrat, cnf)).toMatchObject({ status: "unsatisfiable", format: "lrat" });
    await expect(verify(assembled(lemmas), weather, { cnf })).rejects.toThrow("--engine sat");
  });
});

describe("damage", () => {
  it("rejects a first line that is too long, too deep or lists too many tests", async () => {
    const { text } = assembled(lemmas);
    const withData = (json) => ({ text: text.replace('"rows":14', `"rows":${json}`) });
    await expectFault(withData(" ".repeat(2 ** 25)), "past the limit of 32 MiB");
    await expectFault(withData("[".repeat(1e5) + "]".repeat(1e5)), "nests too deeply");
    const tests = Array(2 ** 17 + 1).fill({ column: weather.columns[0].name, kind: "present" });
    await expectFault(withHeader(lemmas, { tests }), "the tests are past the limit");
  });

  it("rejects every cut", async () => {
    for (const parts of [lemmas, refutation]) {
      const { text } = assembled(parts);
      for (let end = text.length - 1; end >= 0; end -= end > text.length - 9 ? 1 : 97) {
        await expectFault({ text: text.slice(0, end) }, /line \d+: (it is cut short|this is not)/);
      }
    }
  });

  it("ends in a rejection or a true claim, whatever a field is replaced by", async () => {
    const paths = (value, path = []) => [
      path,
      ...Object.entries(typeof value === "object" ? value : {}).flatMap(([key, inner]) =>
        paths(inner, [...path, key]),
      ),
    ];
    const junk = fc.constantFrom(
      null,
      undefined,
      -1,
      1e300,
      "x",
      [],
      [null],
      {},
      { toString: 1 },
      true,
    );
    const property = fc.asyncProperty(fc.boolean(), fc.nat(), junk, async (isLemmas, at, value) => {
      const parts = structuredClone(isLemmas ? lemmas : refutation);
      const all = paths(parts.header).filter((path) => path.length > 0 && path.length < 5);
      const path = all[at % all.length];
      path.slice(0, -1).reduce((holder, key) => holder[key], parts.header)[path.at(-1)] = value;
      if (!isLemmas) parts.header.seal = sealOf(parts.header);
      const result = await verify(assembled(parts), weather).catch((error) => error);
      if (result instanceof Error) expect(result).toBeInstanceOf(InputError);
      else expect(result.lowerBound).toBe((isLemmas ? lemmas : refutation).header.lowerBound);
    });
    await fc.assert(property, { numRuns: 1000 });
  });
});

describe("stored certificates", () => {
  const folder = join(ROOT, "test/fixtures/certificates-v1");
  it.each(readdirSync(folder))("%s still verifies", async (name) => {
    const path = join(folder, name);
    const { header } = partsOf(readFileSync(path, "utf8"));
    const verified = await verify(path, await readDataset(instance(name.split(".")[0])));
    expect([verified.status, verified.lowerBound]).toEqual([header.status, header.lowerBound]);
  });
});

describe("the command", () => {
  it("verifies with the flags that solve read the data by, and exits with 2 on a fault", () => {
    const cwd = scratchFolder();
    const [data, run] = [instance("iris"), (...args) => runCli(args, { cwd })];
    const ignored = readFileSync(data, "utf8").split(",")[0];
    expect(
      run("solve", data, "--ignore", ignored, "--conflicts", "majority", "--certificate", "c")
        .status,
    ).toBe(0);
    const { status, stdout } = run("verify", "c", data);
    expect(status).toBe(0);
    expect(stdout).toMatch(
      /Proven:\n {2}No pure tree has fewer.*read with --ignore.*Trusted:.*verified: optimal/s,
    );

    writeFileSync(join(cwd, "cut"), readFileSync(join(cwd, "c")).subarray(0, -20));
    const cut = run("verify", "cut", data, "--json");
    expect([cut.status, cut.stdout]).toEqual([2, ""]);
    expect(cut.stderr).toMatch(/^treesat: cut: line \d+: it is cut short/);
  });

  it("checks a clausal proof from a pipe", () => {
    const cwd = scratchFolder({ "a.cnf": "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n" });
    const check = (input) => runCli(["verify", "-", "a.cnf", "--json"], { cwd, input });
    expect(check("1 0\n0\n").json()).toMatchObject({ status: "unsatisfiable", format: "drat" });
    expect(check("0\n")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("standard input: line 1"),
    });
  });
});
