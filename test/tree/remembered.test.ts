// Prediction reads as training did.
import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, it } from "vitest";
import { valueAt } from "../../src/data/dataset.js";
import { readDataset } from "../../src/data/index.js";
import { InputError } from "../../src/support/errors.js";
import * as library from "../../src/tree/index.js";
import { predictorOf } from "../../src/tree/predict.js";
import { predictFile } from "../../src/tree/predict-file.js";
import { treeOf } from "../../src/tree/tree.js";
import { solved } from "../data/support.js";
import { runCli, scratchFolder } from "../support/cli.js";
import { FIXTURE, leaf, regressionTree, split, treeWith } from "./support.js";

const { parseTree, predict, readTree } = library;
const trainedOn = async (text, options) =>
  parseTree(JSON.stringify((await solved(await readDataset(text, options))).tree));
const onText = (tree, text) => predictFile(predictorOf(tree), text, {});
const labelsOn = async (tree, text) =>
  (await onText(tree, text)).predictions.map(({ label }) => label).join(" ");

const PAY = "pay;y\n1.200,00;lo\n9.000,00;hi\n";
const MASS = "mass,y\n2 kg,light\n70 kg,heavy\n";
const MEMBER = "member,y\nTrue,keep\nFalse,drop\n";

it.each([
  [PAY, "pay\n9.000\n1.200\n", "hi lo"],
  [PAY, "pay\n9000.5\n9.000\n", "hi lo"],
  ['pay,y\n"1,200.00",lo\n"9,000.00",hi\n', 'pay\n"9,000"\n', "hi"],
  ["x;z;y\n1.5;1.5;lo\n9000.5;1.5;hi\n", "x;z\n9.000;0,5\n", "hi"],
  ["day,y\n01/13/2024,old\n06/20/2024,new\n", "day\n12/01/2024\n01/12/2024\n", "new old"],
  [MASS, "mass\n3\n80 kg\n", "light heavy"],
  [MEMBER, "member\nTRUE\nFALSE\n", "keep drop"],
  ["member,y\nFALSE,drop\nFalse,keep\nTrue,keep\n", "member\nFALSE\nFalse\n", "drop keep"],
  ["ok,y\nyes,keep\nno,drop\n", "ok\nYes\nNO\n", "keep drop"],
  ["doors,y\n2,a\nmore,b\n", "doors\n2.0\nmore\n", "a b"],
  ["f1,f2,f3,label\n1,0,0,-1\n1,0,5,1\n", "1 1:1\n1 1:4 2:1\n", "-1 -1"],
])("trained on %j, it reads %j alike", async (training, rows, labels) => {
  expect(await labelsOn(await trainedOn(training), rows)).toBe(labels);
});

it("reads objects and data sets alike too, or refuses them", async () => {
  const [pay, mass, member] = [
    await trainedOn(PAY),
    await trainedOn(MASS),
    await trainedOn(MEMBER),
  ];
  expect(predict(pay, [{ pay: "9.000" }, { pay: 9.125 }, { pay: "9.000,50" }])).toEqual([
    "hi",
    "lo",
    "hi",
  ]);
  expect(predict(member, [{ member: "FALSE" }, { member: false }, { member: "true" }])).toEqual([
    "drop",
    "drop",
    "keep",
  ]);
  const codes = await trainedOn("code,y\n0117,heart\n117,eye\n");
  const texts = [
    "member,y\nFALSE,a\n",
    "mass,y\n500 g,a\n",
    "pay,y\n9.000,a\n",
    "code,y\n0117,a\n",
  ];
  const [capitals, grams, thousands, padded] = await Promise.all(
    texts.map((text) => readDataset(text)),
  );
  expect([predict(member, capitals), predict(pay, thousands), predict(codes, padded)]).toEqual([
    ["drop"],
    ["hi"],
    ["heart"],
  ]);
  expect(() => predict(mass, grams)).toThrow('is in "g", but training was in "kg"');

  // A copy has no text to read again, just like a large data set.
  expect(predict(member, structuredClone(capitals))).toEqual(["drop"]);
  expect(() => predict(mass, structuredClone(grams))).toThrow(
    'is in "g", but training was in "kg"',
  );
  expect(() => predict(pay, structuredClone(thousands))).toThrow("training had a decimal comma");
  expect(() => predict(codes, structuredClone(padded))).toThrow("in training it held codes");
});

it.each(["solve", "rules"])("a model from %s refuses another unit, and names both", (command) => {
  const cwd = scratchFolder({ "d.csv": MASS });
  runCli([command, "d.csv", "-o", "m.json"], { cwd });
  expect(runCli(["predict", "m.json", "-"], { cwd, input: "mass\n500 g\n" })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/line 2: "500 g".* is in "g", but training was in "kg"/),
  });
});

it("warns of a unit that the model does not record", async () => {
  expect((await onText(regressionTree(), "x\n500 g\n")).notes.join()).toMatch(
    /Warning.*records no unit/,
  );
});

it("scores labels with a final period, as in UCI's adult.test, either way round", async () => {
  const [data, test] = ["1,a,<=50K\n2,b,>50K\n", "1,a,<=50K.\n2,b,>50K.\n"];
  expect(
    (await onText(await trainedOn(data), `|1x3 Cross validator\n${test}`)).score.accuracy,
  ).toBe(1);
  expect((await onText(await trainedOn(test), data)).score.accuracy).toBe(1);
});

it("cuts times to the millisecond for a tree that was trained so", () => {
  const test = { column: "at", kind: "atMost", threshold: Date.UTC(2024, 2, 1) };
  const tree = treeWith(
    { at: "date" },
    ["a", "b"],
    split(test, leaf("a", ["a", "b"]), leaf("b", ["a", "b"])),
  );
  expect(predict(tree, [{ at: "2024-03-01 00:00:00.000900" }])).toEqual(["a"]);
});

it("reads any training row, alone in a file, as it read it among the others", async () => {
  const POOLS = [
    ["1.200,50", "9.000", "7", "-", ""],
    ["1,200.50", "9,000", "1.200", "NA"],
    ["1.5", "1.200", "inf", "?"],
    ["1,5", "1,200", "3"],
    ["2,5 kg", "1.000 kg", "0", "n/a"],
    ["13/01/2024", "01/02/2024", "03/02/2024 10:00", ""],
    ["01/13/24", "01/02/24"],
    ["2024-03-01 10:00:00.000100", "2024-03-01 10:00:00.000900"],
    ["007", "7", "7.0", "more"],
    ["True", "TRUE", "false", "1", "none", "?"],
    ["кот", "пёс", "a b", "a,b"],
  ];
  const layouts = fc.record({
    pools: fc.array(fc.constantFrom(...POOLS), { minLength: 1, maxLength: 3 }),
    separator: fc.constantFrom(",", ";", "\t", "|"),
    header: fc.constantFrom("yes", "no", "names", "row names"),
    charset: fc.constantFrom(undefined, "windows-1251"),
  });
  let checked = 0;
  await fc.assert(
    fc.asyncProperty(layouts, async ({ pools, separator, header, charset }) => {
      const line = (cells) =>
        `${cells.map((cell) => (cell.includes(separator) ? `"${cell}"` : cell)).join(separator)}\n`;
      const names = [...pools.map((_, at) => `v${at}`), "y"];
      const top = { yes: line(names), "row names": line(["", ...names]) }[header] ?? "";
      const rows = [0, 1, 2, 3, 4, 5].map((row) =>
        line([
          ...(header === "row names" ? [`${row}`] : []),
          ...pools.map((pool, at) => pool[(row + at) % pool.length]),
          "ab"[row % 2],
        ]),
      );
      const file = (lines) => iconv.encode(top + lines.join(""), charset ?? "utf8");
      const options = {
        separator,
        charset,
        header: top !== "",
        names: header === "names" ? names : undefined,
      };
      const dataset = await readDataset(file(rows), options);
      // This model tests for every category, and its label spells all that it read.
      const model = {
        ...predictorOf(parseTree(JSON.stringify(treeOf(dataset, leaf("a", ["a", "b"]))))),
        usedColumns: dataset.columns.map(({ name }) => name),
        categories: new Map(
          dataset.columns.map(({ name, values }) => [
            name,
            typeof values[0] === "string" ? values.slice(0, 1) : [],
          ]),
        ),
        predict: (cell) => ({ label: dataset.columns.map(({ name }) => cell(name)).join("/") }),
      };
      for (const [at, row] of rows.entries()) {
        const { predictions } = await predictFile(model, file([row]), {});
        expect(predictions, row).toEqual([
          { label: dataset.columns.map((column) => valueAt(column, at)).join("/") },
        ]);
        checked++;
      }
    }),
    { numRuns: Number(process.env.TREESAT_FUZZ_RUNS ?? 300) },
  );
  expect(checked).toBeGreaterThan(1000);
});

it("remembers an ARFF file's date pattern and its quoted question mark", async () => {
  const head =
    "@relation r\n@attribute d date yyyy-dd-MM\n@attribute k {'?',u}\n@attribute y {a,b,c}\n@data\n";
  const tree = await trainedOn(
    `${head}2024-12-01,u,a\n2024-01-12,'?',b\n2024-01-12,?,c\n2024-12-01,'?',a\n`,
  );
  expect(await labelsOn(tree, "d,k\n2024-12-01,?\n2024-01-12,?\n2024-01-12,\n")).toBe("a b c");
  expect(await labelsOn(tree, `${head}2024-01-12,?,c\n`)).toBe("c");
});

it.each([
  [
    ["0", "1.5"],
    [0, 1.5],
  ],
  [
    ["False", "True"],
    [false, true],
  ],
  [
    ["007", "8"],
    ["007", "8"],
  ],
  [
    ["1", "1.0"],
    ["1", "1.0"],
  ],
])("gives the labels %j back in their own type", (classes, typed) => {
  const root = split(
    { column: "x", kind: "atMost", threshold: 0 },
    ...classes.map((label) => leaf(label, classes)),
  );
  const tree = treeWith({ x: "numeric" }, classes, root);
  expect(predict(tree, [{ x: 0 }, { x: 1 }], { typed: true })).toEqual(typed);
  expect(predict(tree, [{ x: 0 }, { x: 1 }])).toEqual(classes);
});

describe("wrong arguments are named", () => {
  const tree = readTree(FIXTURE);
  const CALLS = [
    ["readDataset", readDataset, { source: [{ x: 1, y: 1 }], options: {} }],
    ["predict", predict, { tree, rows: [], options: {} }],
    ["predictShares", library.predictShares, { tree, rows: [] }],
    ["showTree", library.showTree, { tree, format: "text", options: {} }],
    ["parseTree", parseTree, { text: "" }],
    ["readTree", readTree, { path: "" }],
    ["writeTree", library.writeTree, { path: "never-written.json", tree }],
  ];

  it.each(CALLS)("by %s", async (_, call, good) => {
    for (const name of Object.keys(good)) {
      for (const wrong of [
        null,
        7,
        true,
        7n,
        Symbol("s"),
        () => {},
        new Map(),
        Promise.resolve(),
      ]) {
        const error = await (async () =>
          call(...Object.values({ ...good, [name]: wrong })))().catch((thrown) => thrown);
        expect(error, `${name} = ${typeof wrong}`).toBeInstanceOf(InputError);
        expect(error.message).toContain(name);
      }
    }
  });

  it("in a whole sentence, for a row without cells", () => {
    expect(() => predict(tree, [{}])).toThrow(/needs "size", "colour", but there are no columns$/);
  });
});
