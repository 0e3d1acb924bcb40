import { truncateSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { readDataset } from "../../src/data/index.js";
import { readDatasetFor } from "../../src/data/read.js";
import { InputError } from "../../src/support/errors.js";
import { range } from "../../src/support/numbers.js";
import { cellsOf, contentOf, fileOf, notesOf, read } from "./support.js";

const namesOf = (dataset) => [...dataset.columns.map(({ name }) => name), dataset.target].join(" ");
const table = (header, count, row) => `${header}\n${range(count).map(row).join("\n")}\n`;

describe("the header and the label", () => {
  it.each([
    ["x,y\n0,n\n1,y\n", "x y"],
    ["outlook,play\nsun,no\nrain,yes\nsun,yes\n", "outlook play"],
    ["sun,hot,no\nsun,mild,no\nrain,hot,yes\n", "c1 c2 c3"],
    ["1,2,a\n3,4,b\n", "c1 c2 c3"],
    ["0,1\n1,0\n", "c1 c2"],
    ["1 0 1\n0 1 1\n", "c2 c3 c1"],
    ["1 0,5 2,5\n0 1,5 3,5\n", "c2 c3 c1"],
    ["1,5;2,5;a\n0,5;3,5;b\n", "c1 c2 c3"],
    ["1\t0\t1\n0\t1\t1\n", "c1 c2 c3"],
    ['8   30.5  4\t"big car"\n6   20.5  4\t"van"\n', "c2 c3 c4 c1"],
    ["a b y\n1 0 1\n0 1 1\n", "a b y"],
    ["2019,2020,y\n5,7,0\n6,3,1\n4,4,1\n", "2019 2020 y"],
    [table("0,1,2,3", 30, (at) => `0.${at},0.${at + 3},0.${at % 7},${at % 2}`), "0 1 2 3"],
    [",x,y\n0,5,a\n1,3,b\n", "x y"],
    [",x,y\n0,5,a\n0,3,b\n", "c1 x y"],
    ["x,x,x_2,y\n1,2,3,a\n", "x x_3 x_2 y"],
    ["__proto__,constructor\n1,a\n", "__proto__ constructor"],
  ])("%j has the columns %s", async (content, names) => {
    expect(namesOf(await read(content))).toBe(names);
  });

  it("says which label it took, and takes another by name or place", async () => {
    const content = "a,b,c\n1,2,3\n4,5,6\n";
    expect(notesOf(await read(content))).toContain('the last column, "c"');
    expect(namesOf(await read(content, { target: "first" }))).toBe("b c a");
    expect(namesOf(await read(content, { target: "b", ignore: ["a"] }))).toBe("c b");
    expect(namesOf(await read("first,last,z\n1,2,3\n", { target: "last" }))).toBe("first z last");
    expect(namesOf(await read('"p,q",r,y\n1,2,3\n', { ignore: ["p", "q"] }))).toBe("r y");
  });

  it("keeps labels as written, numbers in their order", async () => {
    expect((await read("x,y\n1,10.0\n2,0.0\n3,02\n")).classes).toEqual(["0.0", "02", "10.0"]);
  });

  it("counts lines through blank lines and line breaks in cells", async () => {
    const dataset = await read('x,y\n\n1,"a\n""b"""\n2,c\n');
    expect([...dataset.lines]).toEqual([3, 5]);
    expect(dataset.classes).toEqual(['a\n"b"', "c"]);
  });
});

describe("columns", () => {
  it("takes kinds and weights from the options", async () => {
    const options = { categorical: "all", date: ["d"], numeric: ["n"], weights: "w" };
    expect(contentOf(await read("c,n,d,y,w\n01,5,20240131,a,0.5\n", options))).toEqual({
      columns: [
        ["c", "categorical", ["01"]],
        ["n", "numeric", [5]],
        ["d", "date", [Date.UTC(2024, 0, 31)]],
      ],
      target: "y",
      labels: ["a"],
      weights: [0.5],
    });
  });

  it("keeps as categories what is missing only among numbers", async () => {
    const { columns } = await read("a,b,y\nnone,none,p\nfull,2,q\n");
    expect(columns.map(cellsOf)).toEqual([
      ["none", "full"],
      [null, 2],
    ]);
  });

  it("remembers other markers of missing values", async () => {
    const dataset = await read("x,c,y\n-999.0,NA,a\n1,?,b\n", { missing: ["-999", "?"] });
    expect(dataset.columns.map(cellsOf)).toEqual([
      [null, 1],
      ["NA", null],
    ]);
    expect(dataset.reading).toEqual({ missing: ["-999", "?"] });
  });

  it("splits aligned DNA into its bases", async () => {
    const content = "dna,y\nacgtacgtac,+\nttgtacgtaa,-\n";
    const { columns } = await read(content);
    expect([columns.length, columns[9].name, cellsOf(columns[9])]).toEqual([
      10,
      "dna[10]",
      ["c", "a"],
    ]);
    expect((await read(content, { categorical: ["dna"] })).columns).toHaveLength(1);
  });

  it.each([
    [table("name,y", 10, (at) => `n${at},${at % 2}`), /"name" looks like an identifier/],
    [table("row,y", 10, (at) => `${at + 1},${at % 2}`), /"row" looks like an identifier/],
    [table("x,y", 10, (at) => `${at % 2},${at}.5`), /"y" looks continuous/],
    ["x,y\n2,a\n4,b\nmore,a\n", /"x" mixes numbers with other text \("more" on line 4\)/],
    ["x,y\n1,Dog\n2,dog\n", /"Dog" and "dog"/],
    ["x,y\n1,1\n2,1.0\n", /"1" and "1.0"/],
    ["k,x,y\na,1,0\nb,2,1\nTotal,3,1\n", /--ignore-lines 4/],
    ["x,y\n12345678901234567890,a\n1,b\n", /only 16 digits/],
  ])("warns about %j", async (content, warning) => {
    expect(notesOf(await read(content))).toMatch(warning);
  });

  it("does not repeat a note for every column of a wide table", async () => {
    const row = (cell) => `${range(100).map(cell).join()}\n`;
    const { notes } = await read(row((at) => `x${at}`) + row(() => "1") + row(() => "NaN"));
    expect(notes.length).toBeLessThan(25);
    expect(notes.at(-1)).toContain("More columns");
  });

  it("has no warning for an ordinary table", async () => {
    const dataset = await read(
      table("x,c,y", 40, (at) => `${(at * 7) % 41}.5,k${at % 3},${at % 4}`),
    );
    expect(dataset.notes).toHaveLength(1);
  });
});

describe("other purposes", () => {
  it("reads no label, or a number as the label", async () => {
    const path = fileOf(table("x;y", 10, (at) => `${at % 2};${at},5`));
    const unlabelled = await readDatasetFor({ label: "none" }, path);
    expect([unlabelled.columns.length, unlabelled.classes]).toEqual([2, [""]]);
    const numeric = await readDatasetFor({ label: "number" }, path);
    expect(numeric.classes.slice(0, 2)).toEqual(["0.5", "1.5"]);
    expect(notesOf(numeric)).not.toContain("continuous");
  });

  it("reads columns as a saved tree knows them", async () => {
    const like = { target: "y", columns: [{ name: "doors", kind: "categorical" }] };
    const dataset = await readDatasetFor({ like }, fileOf("y,extra,doors\na,1,2\n"));
    expect(contentOf(dataset)).toMatchObject({
      columns: [["doors", "categorical", ["2"]]],
      labels: ["a"],
    });
  });
});

describe("ARFF", () => {
  const HEADER =
    "@relation r\n@attribute x numeric\n@attribute c {p,'q, \\'r\\'',NA}\n@attribute y {1,2}\n@data\n";

  it("reads sparse rows, weights, escapes and a declared NA", async () => {
    const dataset = await read(`${HEADER}{0 5, 1 'q, \\'r\\''}, {3}\n{}\n7,NA,2,{0.5}\n`);
    expect(contentOf(dataset)).toEqual({
      columns: [
        ["x", "numeric", [5, 0, 7]],
        ["c", "categorical", ["q, 'r'", "p", "NA"]],
      ],
      target: "y",
      labels: ["1", "1", "2"],
      weights: [3, 1, 0.5],
    });
  });

  it("reads rows separated by blanks", async () => {
    expect(cellsOf((await read(`${HEADER}1 p 1\n2\tp\t2\n`)).columns[0])).toEqual([1, 2]);
  });

  it.each([
    [`${HEADER}1,z,1\n`, /line 6: "z" is not among the declared/],
    [`${HEADER}1,p,1\none,p,1\n`, /line 7: "one" in column "x" is not a number/],
    [`${HEADER}1,p\n`, /line 6: the row has 2 values, but the header declares 3/],
    [`${HEADER}{9 1}\n`, /line 6: expected a new index below 3/],
    [`${HEADER}1,'p,1\n2,'p',1\n`, /line 6: a quote opens here/],
    [HEADER, /no rows follow @data/],
    ["@relation r\n@attribute bag relational\n", /line 2: the type of "bag"/],
    ["@relation r\n@attribute x real\n", /ends before @data/],
  ])("refuses %j", async (content, message) => {
    await expect(read(content)).rejects.toThrow(message);
  });
});

describe("bad input", () => {
  it.each([
    ["", {}, /d\.csv: line 1: the file is empty/],
    ["x,y\n", {}, /line 1 holds column names, but no rows follow/],
    ["x,z,y\n1,2,a\n3,b\n4,5,c\n", {}, /line 3 has 2 cells, but line 1 has 3/],
    ["x,y\n1,2,a\n3,4,b\n", {}, /line 2 has 3 cells, but line 1 has 2/],
    ["x,y\na,b,c\nd,e,f\n", {}, /line 2 has 3 cells, but line 1 has 2/],
    ["1,a\n1,2,a\n3,4,b\n", {}, /line 2 has 3 cells, but line 1 has 2/],
    ["1 0 1\n0 1\n1 1 1\n", {}, /line 2 has 2 cells/],
    ['x,y\n1,"a\n2,b\n', {}, /line 2: a quote opens here and never closes/],
    ['x,y\n1,"a\n2,"b"\n', {}, /line 2: text follows the closing quote/],
    ["x:y\n1:a\n", {}, /--separator/],
    ["x,y\n1,a\n", { target: "z" }, /no column "z" for --target; the columns are "x", "y"/],
    ["x,y\n1,a\n", { target: "y", ignore: ["y"] }, /cannot be the label and also/],
    ["x,y\n1,a\n", { taget: "y" }, /unknown option "taget"/],
    ["x,y\n1,a\n", { charset: "klingon" }, /not a known character set/],
    ["x,y\nb,a\n", { numeric: ["x"] }, /line 2: "b" in column "x" is not a number/],
    ["x,w,y\n1,-1,a\n", { weights: "w" }, /line 2: the weight "-1"/],
    ["x,w,y\n1,?,a\n", { weights: "w" }, /line 2: the weight "\?"/],
    ["PK\x03\x04rest", {}, /spreadsheet or zip/],
    [gzipSync("x,y\n1,a\n").subarray(0, 15), {}, /gzip data is damaged/],
  ])("%j with %j", async (content, options, message) => {
    const error = await read(content, options).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });

  it("names a missing file, a folder and bad objects", async () => {
    await expect(readDataset("nowhere.csv")).rejects.toThrow(
      "nowhere.csv: cannot read: no such file",
    );
    await expect(readDataset(import.meta.dirname)).rejects.toThrow("it is a folder");
    await expect(readDataset([])).rejects.toThrow("no rows");
    await expect(readDataset([{ x: 1, y: 1 }, null])).rejects.toThrow("row 2 is not an object");
    await expect(readDataset([{ x: [1], y: 1 }])).rejects.toThrow('row 1: "x" must be text');
  });

  it("refuses what is past a limit", async () => {
    await expect(read(`${"1,".repeat(100_001)}\n`)).rejects.toThrow("100,000 columns");
    await expect(read(`x,y\n${"a".repeat(1_000_001)},b\n`)).rejects.toThrow(
      "1,000,000 bytes in a cell",
    );
    await expect(read(table("x,y", 10_001, (at) => `1,${at}`))).rejects.toThrow("10,000 classes");
    await expect(read("x,w,y\n1,1e16,a\n", { weights: "w" })).rejects.toThrow("0 to 1e+15");
    await expect(readDataset(new Array(10_000_001))).rejects.toThrow("10,000,000 rows");
    const huge = fileOf("");
    truncateSync(huge, 2 ** 30 + 1);
    await expect(readDataset(huge)).rejects.toThrow("1,073,741,824 bytes");
  });
});

it("warns that a header among arrays is read as data", async () => {
  const dataset = await readDataset([
    ["x", "y"],
    [1, "a"],
  ]);
  expect(notesOf(dataset)).toContain("the first row is data");
});
