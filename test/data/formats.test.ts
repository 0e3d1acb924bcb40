import { createReadStream } from "node:fs";
import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { parquetWriteBuffer } from "hyparquet-writer";
import { describe, expect, it } from "vitest";
import writeExcel from "write-excel-file/node";
import { readDataset } from "../../src/data/index.js";
import { InputError } from "../../src/support/errors.js";
import { cellsOf, contentOf, fileOf, notesOf, read } from "./support.js";

const NAMES = ["size", "2024", "town", "at", "y"];
const ROWS = [
  [0.1, 7, "Zürich", new Date("2024-01-31T10:00Z"), "cat"],
  [null, 8, "a, b", new Date("2023-12-01T07:13:01Z"), "dog"],
  [1200.5, 9, null, null, "cat"],
];
const CSV = `size,2024,town,at,y
0.1,7,Zürich,2024-01-31 10:00,cat
,8,"a, b",2023-12-01 07:13:01,dog
1200.5,9,,,cat
`;
const EXPECTED = contentOf(await readDataset({ text: CSV }));
const objectText = (row) =>
  `{${row.map((cell, at) => `"${NAMES[at]}": ${JSON.stringify(cell)}`).join(", ")}}`;
const TYPES = ["FLOAT", "INT32", "STRING", "TIMESTAMP", "STRING"];
const parquet = (columnData, more = {}) => Buffer.from(parquetWriteBuffer({ columnData, ...more }));
const PARQUET = parquet(
  NAMES.map((name, at) => ({ name, type: TYPES[at], data: ROWS.map((row) => row[at]) })),
  { rowGroupSize: 2 },
);
const workbook = (sheets) =>
  writeExcel(
    Object.entries(sheets).map(([sheet, data]) => ({
      sheet,
      data,
      dateFormat: "yyyy-mm-dd hh:mm",
    })),
  ).toBuffer();
const XLSX = await workbook({
  pets: [NAMES, ...ROWS],
  other: [
    ["x", "y"],
    [1, "a"],
  ],
});
const namesOf = ({ columns, target }) => [...columns.map(({ name }) => name), target].join(" ");

describe("every format and source gives what the CSV gives", () => {
  const bytes = new TextEncoder().encode(CSV);
  const pieces = () => [...bytes].map((byte) => Uint8Array.of(byte));

  it.each(
    Object.entries({
      "a workbook": () => fileOf(XLSX),
      "a sheet with a title and a margin": () =>
        workbook({
          s: [["Pets"].toSpliced(0, 0, null), [], ...[NAMES, ...ROWS].map((row) => [null, ...row])],
        }),
      Parquet: () => fileOf(PARQUET),
      "a JSON array": () => fileOf(`[\n${ROWS.map(objectText).join(",\n")}\n]\n`),
      "JSON as Python writes it": () =>
        fileOf(`[${ROWS.map(objectText).join(", ").replace("null", "NaN")}]`),
      "a JSON array of arrays": () => fileOf(JSON.stringify([NAMES, ...ROWS])),
      "JSON Lines, gzipped": () => fileOf(gzipSync(ROWS.map(objectText).join("\r\n"))),
      "JSON Lines of arrays": () => [NAMES, ...ROWS].map((row) => JSON.stringify(row)).join("\n"),
      text: () => CSV,
      "a Uint8Array": () => bytes,
      "an ArrayBuffer": () => bytes.slice().buffer,
      "named bytes": () => ({ bytes: XLSX, name: "pets.xlsx" }),
      "a Blob": () => new Blob([gzipSync(CSV)]),
      "a file stream": () => createReadStream(fileOf(PARQUET)),
      "a stream of single bytes": () => Readable.from(pieces()),
      "a stream of text": () => Readable.from(CSV.split(/(?<=\n)/)),
      "a web stream that cannot be iterated": () => ({
        getReader: () => new Blob([CSV]).stream().getReader(),
      }),
    }),
  )("%s", async (_, source) => {
    expect(contentOf(await readDataset(await source()))).toEqual(EXPECTED);
  });

  it("LIBSVM", async () => {
    const dataset = await read("# rows\n+1 qid:3 1:0.5 3:-2e1 # a remark\n-1\n-1 2:7\n");
    expect(contentOf(dataset)).toEqual(
      contentOf(await read("f1,f2,f3,label\n0.5,0,-20,+1\n0,0,0,-1\n0,7,0,-1\n")),
    );
    expect(namesOf(await read("1 10:30\n0 11:45\n", { header: false }))).toBe("c2 c1");
  });

  it("but a string without a line break, or that names a file, stays a path", async () => {
    await expect(readDataset("x,y")).rejects.toThrow("no such file");
    expect(contentOf(await readDataset(fileOf(CSV, "two\nlines.csv")))).toEqual(EXPECTED);
  });
});

it("takes a sheet by name or number, and says when there are others", async () => {
  expect(notesOf(await read(XLSX))).toContain('the first of the sheets "pets", "other"');
  for (const sheet of ["other", "2", 2]) expect(namesOf(await read(XLSX, { sheet }))).toBe("x y");
});

it("keeps the digits of long codes in JSON, and can leave out nested values", async () => {
  const text =
    '{"tags": [1], "id": 12345678901234567891, "y": "a"}\n{"tags": [], "id": 2, "y": "b"}\n';
  const { columns } = await read(text, { ignore: ["tags"], categorical: ["id"] });
  expect(columns.map(cellsOf)).toEqual([["12345678901234567891", "2"]]);
});

it("names the columns of a file without a header", async () => {
  const names = ["outlook", "play"];
  for (const text of ["sun,no\nrain,yes\n", "outlook,play\nsun,no\nrain,yes\n"]) {
    const dataset = await read(text, { names });
    expect([namesOf(dataset), dataset.labels.length]).toEqual(["outlook play", 2]);
  }
  expect(namesOf(await read("a,b\nsun,no\n", { names, header: true, target: "outlook" }))).toBe(
    "play outlook",
  );
});

describe("bad files, and files past a limit", () => {
  const withSheet = (change) => {
    const parts = unzipSync(XLSX);
    const name = "xl/worksheets/sheet1.xml";
    return zipSync({ ...parts, [name]: strToU8(change(strFromU8(parts[name]))) });
  };
  /** The archive's directory says that its first part unpacks to 2 GiB. */
  const swollen = Buffer.from(zipSync({ "xl/workbook.xml": strToU8("<workbook/>") }, { level: 0 }));
  swollen.writeUInt32LE(2 ** 31, swollen.indexOf("PK\x01\x02") + 24);
  const farCell = '<row r="900000"><c r="XFD900000"><v>1</v></c></row></sheetData>';
  const long = "a".repeat(1_000_001);

  it.each([
    [
      "a missing sheet",
      XLSX,
      { sheet: "cats" },
      /no sheet "cats" for --sheet; the sheets are "pets"/,
    ],
    ["a sheet of a CSV", CSV, { sheet: "a" }, /--sheet does not apply to a text file/],
    [
      "a cut workbook",
      XLSX.subarray(0, 900),
      {},
      /d\.csv: this spreadsheet or zip archive cannot be read/,
    ],
    ["another archive", zipSync({ "d.csv": strToU8(CSV) }), {}, /no \.xlsx workbook/],
    ["a workbook that unpacks too large", swollen, {}, /1,073,741,824 bytes when unpacked/],
    [
      "a far cell",
      withSheet((xml) => xml.replace("</sheetData>", farCell)),
      {},
      /200,000,000 cells/,
    ],
    ["cut Parquet", PARQUET.subarray(0, 100), {}, /d\.csv: this Parquet file cannot be read/],
    [
      "a long cell in Parquet",
      parquet([{ name: "x", data: [long] }]),
      {},
      /row 1: .*bytes in a cell/,
    ],
    ["a long cell in JSON", `[{"x": "${long}"}]`, {}, /row 1: .*bytes in a cell/],
    ["broken JSON", '[{"x": 1},\n{"x": 2,}]', {}, /line 2: .*not valid JSON/],
    ["cut JSON", '[{"x": 1},\n', {}, /ends before its array/],
    ["nested JSON", '[{"x": {"a": 1}, "y": 1}]', {}, /row 1: "x" must be text.*--ignore/],
    ["JSON by columns", '{"x": {"0": 1}, "y": {"0": 2}}', {}, /orient="records"/],
    ["falling indices", "1 1:1 2:1\n0 2:1 1:1\n", {}, /line 2: .*rising indices, not "1:1"/],
    ["a far index", "1 1:1 999999:1\n", {}, /100,000 columns/],
    ["too few names", "1,2,a\n", { names: ["x", "y"] }, /--names has 2 names, but the table has 3/],
    ["a formula", "c made today\np cnf 2 1\n1 2 0\n", {}, /a formula, not a table/],
  ])("%s", async (_, content, options, message) => {
    const error = await read(content, options).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });

  it("Parquet whose footer claims too many rows", async () => {
    // In the footer the count follows a field header, as a zigzag varint of the same length.
    const file = parquet([{ name: "x", type: "BOOLEAN", data: new Array(2 ** 20).fill(true) }], {
      rowGroupSize: 2 ** 20,
    });
    const text = file.toString("latin1").replaceAll("\x16\x80\x80\x80\x01", "\x16\x80\x80\x80\x7f");
    await expect(read(Buffer.from(text, "latin1"))).rejects.toThrow("10,000,000 rows");
  });

  it("a formula that was never computed", async () => {
    const file = withSheet((xml) =>
      xml.replace(/<c r="B2".*?<\/c>/, '<c r="B2"><f>1+1</f><v /></c>'),
    );
    expect(notesOf(await read(file))).toContain("cell B2 have no stored result");
  });

  it("a stream of objects", async () => {
    await expect(readDataset(Readable.from([{ x: 1 }]))).rejects.toThrow("must give bytes or text");
  });
});

describe("files as R, pandas, Orange and UCI write them", () => {
  it.each([
    [",x,kind\n0,5,a\n1,2,a\n4,1,a\n6,4,b\n7,3,b\n10,0,b\n", "x kind"],
    ['"","x","kind"\n"Mazda",5,"a"\n"Fiat",2,"b"\n', "x kind"],
    ['"x" "kind"\n"1" 5.1 "a"\n"2" 7 "b"\n', "x kind"],
    ['"x","kind"\n"1",5.1,"a"\n"2",7,"b"\n', "x kind"],
    ["x\tkind\nr1\t5.1\ta\nr2\t7\tb\n", "x kind"],
    [
      parquet([
        { name: "x", data: [1, 2] },
        { name: "kind", data: ["a", "b"] },
        { name: "__index_level_0__", data: [4, 9] },
      ]),
      "x kind",
    ],
  ])("leaves out the row names of file %#", async (content, names) => {
    const dataset = await read(content);
    expect([namesOf(dataset), dataset.classes]).toEqual([names, ["a", "b"]]);
    expect(notesOf(dataset)).toContain("holds row names, and is left out");
  });

  it("keeps row names that an option asks for", async () => {
    expect(namesOf(await read(",x,y\n0,5,a\n1,2,b\n", { numeric: ["c1"] }))).toBe("c1 x y");
    expect(namesOf(await read(",x,y\na,5,1\nb,2,2\n", { target: "first" }))).toBe("x y c1");
  });

  it.each(["id", "row.names", "PassengerId", ""])(
    "warns of an identifier named %j with gaps and repeats",
    async (name) => {
      const rows = [3, 9, 9, "", 20, 41, 41, 77].map(
        (id, at) => `${id},${at % 3},${"ab"[at % 2]}\n`,
      );
      expect(notesOf(await read(`${name},x,y\n${rows.join("")}`))).toContain(
        "looks like an identifier",
      );
    },
  );

  it("understands Orange's types and roles", async () => {
    expect(
      contentOf(await read("size\tpet\nd\td\n\tclass\nbig\tdog\nsmall\tcat\n")).labels,
    ).toEqual(["dog", "cat"]);
    const text =
      "pet\tname\tlegs\tw\tkg\ncat dog\tstring\td\tc\tcontinuous\nclass\tmeta\t\tweight\ndog\tRex\t4\t2\t9.5\n";
    expect(contentOf(await read(text))).toEqual({
      columns: [
        ["legs", "categorical", ["4"]],
        ["kg", "numeric", [9.5]],
      ],
      target: "pet",
      labels: ["dog"],
      weights: [2],
    });
    expect((await read("a\tb\nd\tc\n\t\nx\t1\n")).labels).toHaveLength(1);
    expect((await read("a\tb\nd\td\nc\tc\n", { header: true })).labels).toHaveLength(2);
  });

  it.each([
    "41,F,1,negative.|3733\n23,M,0,sick.|1442\n",
    "41,negative. | 3733\r\n23,sick.\r\n",
    "F,t,negative.|3733\nM,f,sick.|1\nM,f,sick.|7\n\x1a",
    "|1x3 Cross validator\n41, negative\n23, sick\n",
  ])("drops C4.5's comments in %j", async (content) => {
    expect((await read(content)).classes).toEqual(["negative", "sick"]);
  });

  it("still takes bars between cells that end in a period", async () => {
    expect((await read("name|y\nSmith, J.|a\nLee, K.|b\n")).classes).toEqual(["a", "b"]);
  });

  it("advises --target first, with likely columns, when the last column has gaps", async () => {
    await expect(read("id,survived,age,port\n1,0,22,S\n2,1,38,C\n3,1,26,\n")).rejects.toThrow(
      /name it with --target, such as "survived"; otherwise .* --drop-unlabelled/,
    );
  });
});
