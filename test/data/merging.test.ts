// Values that reading could merge, or give the wrong kind.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { selectRows } from "../../src/data/dataset.js";
import { patternParser } from "../../src/data/date-pattern.js";
import { dateText } from "../../src/data/date-text.js";
import { defaultFeatures, shortestBetween } from "../../src/data/features.js";
import { readDataset } from "../../src/data/index.js";
import { inspect } from "../../src/data/inspect.js";
import { DATA_OPTIONS } from "../../src/data/options.js";
import { parseTree, predict, showTree } from "../../src/tree/index.js";
import { runCli } from "../support/cli.js";
import { cellsOf, contentOf, notesOf, read, solved } from "./support.js";

const arff = (type, rows) =>
  `@relation r\n@attribute k ${type}\n@attribute y {a,b}\n@data\n${rows}\n`;
const firstCells = async (...given) => cellsOf((await read(...given)).columns[0]);

describe("one split tells two rows apart", () => {
  it.each([
    ["code,y\n0117,heart\n117,eye\n", "code = 0117?"],
    ["r,y\n1,lo\n2,lo\n8,hi\n9,hi\ninf,hi\n", "r <= 5?"],
    ["r,y\n9,lo\nInf,hi\n", "r <= 9?"],
    ["r,y\n-Infinity,lo\n3,hi\n", "r <= 0?"],
    [
      "at,y\n2024-03-01 10:00:00.000100,a\n2024-03-01 10:00:00.000900,b\n",
      "at <= 2024-03-01T10:00:00.000100?",
    ],
    [arff("{'?',u}", "'?',a\n?,b"), 'k = "?"?'],
    [arff("string", "'?',a\n?,b"), 'k = "?"?'],
  ])("%j", async (content, question) => {
    const dataset = await read(content);
    const { tree, splits } = await solved(dataset);
    expect([splits, showTree(tree).split("\n")[0]]).toEqual([1, question]);
    expect(predict(parseTree(JSON.stringify(tree)), dataset)).toEqual(contentOf(dataset).labels);
  });
});

it("keeps leading zeros only where dropping them would merge codes", async () => {
  expect(notesOf(await read("c,y\n0117,a\n117,b\n"))).toMatch(/"0117" and "117".*categories/);
  expect(await firstCells("c,y\n-01,a\n-001,b\n")).toEqual(["-01", "-001"]);
  expect(await firstCells("c,y\n01,a\n02,b\n10,b\n")).toEqual([1, 2, 10]);
  expect(await firstCells("c,y\n01,a\n1,b\n", { numeric: ["c"] })).toEqual([1, 1]);
});

it("takes infinity for a number only among numbers", async () => {
  expect(await firstCells("r,y\ninf,a\n-inf,b\n")).toEqual(["inf", "-inf"]);
  expect(await firstCells("r;y\n1,5;a\n-inf;b\n")).toEqual([1.5, -Infinity]);
  expect(await firstCells("inf,0\n1,1\n2,1\n3,0\n")).toEqual([Infinity, 1, 2, 3]);
  expect(await firstCells("r,y\n1,a\ninf,b\n", { missing: ["inf"] })).toEqual([1, null]);
});

it("puts a finite threshold between any two numbers", () => {
  const number = fc.oneof(
    fc.double({ noNaN: true, min: -1e308 }),
    fc.constantFrom(-Infinity, Infinity),
  );
  fc.assert(
    fc.property(number, number, (low, high) => {
      fc.pre(low < high);
      const threshold = shortestBetween(low, high);
      return Number.isFinite(threshold) && low <= threshold && threshold < high;
    }),
  );
});

describe("reading that causes a conflict is told", () => {
  it("in the message of solve, with the option", () => {
    const { status, stderr } = runCli(["solve", "-"], {
      input: "region,y\nNA,usd\nEU,eur\n,unknown\n",
    });
    expect(status).toBe(3);
    expect(stderr).toMatch(/no pure tree exists.*"NA" and "" both count as missing \(--missing ""/);
  });

  it("for any two spellings, and never for rows that were written alike", async () => {
    const cell = fc.oneof(
      fc.constantFrom("1", "1.0", "1e0", "+1", "0", "-0", "", "NA", "?", "nan", "-", "2"),
      fc.constantFrom("é", "e\u0301", '"é "', "b", "", "NA", "?"),
      fc.constantFrom("2024-01-01", "2024-01-01 01:00+01", "2024-01-01T00:00:00.0000001", ""),
      fc.constantFrom("12345678901234567890", "12345678901234567891", "01", "1"),
    );
    const rows = fc.array(fc.tuple(cell, fc.constantFrom("p", "q"), fc.constantFrom("a", "b")), {
      minLength: 2,
      maxLength: 6,
    });
    let told = 0;
    await fc.assert(
      fc.asyncProperty(rows, async (written) => {
        const text = `x,z,y\n${written.join("\n")}\n`;
        const dataset = await readDataset({ text }, { header: true }).catch(() => fc.pre(false));
        const cells = cellsOf(dataset.columns[0]);
        const merged = written.some(([x, z, y], a) =>
          written.some(
            (other, b) =>
              cells[a] === cells[b] && z === other[1] && x !== other[0] && y !== other[2],
          ),
        );
        expect(/Reading made lines \d and \d equal/.test(notesOf(dataset))).toBe(merged);
        told += Number(merged);
      }),
      { numRuns: 600 },
    );
    expect(told).toBeGreaterThan(20);
  });

  it("for objects too", async () => {
    const dataset = await readDataset([
      { r: "NA", y: 1 },
      { r: null, y: 2 },
      { r: "EU", y: 3 },
    ]);
    expect(notesOf(dataset)).toContain(
      'rows 1 and 2 equal, though their labels differ: in column "r"',
    );
  });
});

describe("ARFF as Weka reads it", () => {
  it.each([
    ["yyyy-dd-MM", "2024-01-02", "2024-02-01"],
    ["yyyy", "1999", "1999-01-01"],
    ["HH:mm:ss", "13:05:09", "1970-01-01T13:05:09"],
    ["yyyyMMddHHmm", "202401021305", "2024-01-02T13:05"],
    ["EEE, d MMM yy h:mm a Z", "Tue, 2 Jan 24 12:05 AM -0130", "2024-01-02T01:35"],
    ["yyyy-MM-dd'T'HH:mm:ss.SSSSSS", "2024-01-02T03:04:05.000006", "2024-01-02T03:04:05.000006"],
    ["yyyy/D", "2024/60", "2024-02-29"],
    ["yyyy-mm-dd", "2024-03-02", "2024-03-02"],
    ["dd/MM/yyyy HH:mm", "02/01/2024", "2024-01-02"],
  ])("follows the date pattern %s", async (pattern, cell, iso) => {
    expect((await firstCells(arff(`date "${pattern}"`, `"${cell}",a`))).map(dateText)).toEqual([
      iso,
    ]);
  });

  it("refuses a date that breaks its pattern, and a pattern that it cannot follow", async () => {
    expect(
      ["2024-02-13", "2024-01-02 10:00"].map((text) => patternParser("yyyy-dd-MM")(text, "ymd")),
    ).toEqual([NaN, NaN]);
    await expect(read(arff('date "yyyy-ww"', "2024-10,a"))).rejects.toThrow(
      'line 2: the date pattern of "k" has "w"',
    );
  });

  it.each([
    ["{p q}", "p,a\nq,b", [1, 1]],
    ["{p, q,} % a comment", "p,a,\nq,b,,", [1, 1]],
    ["{'p' 'q'}", "p,a {3}\nq b,{2}", [3, 2]],
    ["{p q}", "{} {3}\n{0 q, 1 b,}", [3, 1]],
    ["{p,q}", "p a {3}\nq b", [3, 1]],
  ])("reads %s with %j", async (type, rows, weights) => {
    expect(contentOf(await read(arff(type, rows)))).toMatchObject({
      columns: [["k", "categorical", ["p", "q"]]],
      labels: ["a", "b"],
      weights,
    });
  });

  it("still reads an unquoted value with a blank", async () => {
    expect(await firstCells(arff("{New York,Rome}", "New York,a,{2}\nRome,b"))).toEqual([
      "New York",
      "Rome",
    ]);
  });
});

it("gives rows of weight 0 no say in how a file is read", async () => {
  const header = "id;x;code;day;dna;w;y";
  const rows = ["1;1.200,5;7;01/13/2024;acgtacgtac;1;2", "2;9.000;8;02/03/2024;ccgtacgtac;0,5;10"];
  const cell = fc.constantFrom(
    "",
    "1",
    "007",
    "1.5",
    "1,5",
    "n/a",
    "other",
    "13/01/2024",
    "5 kg",
    "inf",
    "NA",
  );
  const weightless = fc
    .array(cell, { minLength: 6, maxLength: 6 })
    .map((cells) => cells.toSpliced(5, 0, "0").join(";"));
  const readRows = (lines) =>
    readDataset({ text: [header, ...lines].join("\n") }, { weights: "w" });
  const alone = await readRows(rows);
  await fc.assert(
    fc.asyncProperty(fc.array(weightless, { minLength: 1, maxLength: 4 }), async (more) => {
      const dataset = await readRows([...rows, ...more]);
      expect(contentOf(selectRows(dataset, [0, 1]))).toEqual(contentOf(alone));
      expect([dataset.reading, dataset.notes, dataset.classes.slice(0, 2)]).toEqual([
        alone.reading,
        alone.notes,
        ["2", "10"],
      ]);
    }),
  );
  expect(await firstCells("x,w,y\n5,0,c\n1,1,a\nlost,0,a\n9,1,b\n", { weights: "w" })).toEqual([
    5,
    1,
    null,
    9,
  ]);
});

describe("ordered categories", () => {
  const text = "size,y\nhigh,b\nlow,a\nmedium,a\nhuge,b\n";
  const order = { size: ["low", "medium", "high", "huge"] };

  it("are split at a level, in one test where categories take two", async () => {
    const [plain, ordered] = [
      await solved(await read(text)),
      await solved(await read(text, { order })),
    ];
    expect([plain.splits, ordered.splits]).toEqual([2, 1]);
    expect(showTree(ordered.tree)).toContain("size in {low, medium}?");
    expect(() => predict(ordered.tree, [{ size: "tiny" }])).toThrow(
      '"tiny" in column "size" is none of the levels',
    );
  });

  it("offer a test for each gap between levels, and one for missing values", async () => {
    const content = "size,y\nhuge,b\nlow,a\n?,a\n";
    expect(defaultFeatures(await read(content, { order })).map(({ test }) => test.kind)).toEqual([
      "equals",
      "present",
    ]);
    expect((await inspect({ text: content }, { order })).columns[0]).toMatchObject({
      tests: 2,
      values: order.size,
    });
  });

  it("are given as COLUMN=LEVELS, and must cover the column", async () => {
    const { parse } = DATA_OPTIONS.order;
    expect(parse("age=<30<30-40<>40,n=1<<5", parse("s=a,b<c"))).toEqual({
      s: ["a,b", "c"],
      age: ["<30", "30-40", ">40"],
      n: ["1", "<5"],
    });
    await expect(read(text, { order: { size: ["low", "high"] } })).rejects.toThrow(
      'line 4: "medium"',
    );
    await expect(read(text, { order: { size: ["low", "low"] } })).rejects.toThrow(
      "--order must be",
    );
  });
});
