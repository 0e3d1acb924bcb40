import { join, win32 } from "node:path";
import { expect, it } from "vitest";
import { experimentOf } from "../../src/compare/flags.js";
import * as api from "../../src/compare/index.js";
import { expandArgument, findFiles } from "../../src/compare/plan/patterns.js";
import { planRuns } from "../../src/compare/plan/plan.js";
import { scratchFolder } from "../support/cli.js";
import { record, TOY } from "./support.js";

const EXPERIMENT = '{\r\n  "title": "Опыт",\r\n  "datasets": ["a.csv"]\r\n}\r\n';
const utf16 = (text) => Buffer.from(text, "utf16le");
const opened = (name, content) =>
  experimentOf([join(scratchFolder({ [name]: content }), name)], {});

it.each([
  ["E.JSON", EXPERIMENT],
  ["marked.json", `\ufeff${EXPERIMENT}`],
  ["powershell.json", utf16(`\ufeff${EXPERIMENT}`)],
  ["big-endian.Json", utf16(`\ufeff${EXPERIMENT}`).swap16()],
  ["unmarked.json", utf16(EXPERIMENT)],
])("reads the experiment %s", async (name, content) => {
  expect(await opened(name, content)).toMatchObject({ title: "Опыт", datasets: ["a.csv"] });
});

it.each([
  ['{\n "datasets": ["a",\n ]\n}', 'line 3, column 2: this is not valid JSON: did not expect "]"'],
  ['{\r\n "a": 1\r\n "b": 2\r\n}', "line 3, column 2"],
  ["{\n 'a': 1}", "line 2, column 2"],
  ['{\n\n "a": "C:\\data"}', "line 3, column 11"],
  ['{"a": 1,\n "b": True}', "line 2, column 7"],
  ['{"a": 1}\n// note', "line 2, column 1"],
  ['{\n "a": [1\n\n', "line 2, column 9: this is not valid JSON: it ends too early"],
  ["", "line 1, column 1"],
])("places the syntax error in %j", async (content, message) => {
  await expect(opened("e.json", content)).rejects.toThrow(`e.json: ${message}`);
});

it("tells JSON that is data from experiments and results", async () => {
  const lines = '{"x": 1}\n{"x": 2}\n';
  const files = { "rows.json": ' [{"x": 1}]', "lines.json": lines, "rows.jsonl": lines };
  for (const [name, content] of Object.entries(files)) {
    expect((await opened(name, content)).datasets[0].path).toContain(name);
  }
  await expect(opened("R.JSONL", JSON.stringify(record()))).rejects.toThrow("compare report");
});

it("reads references in UTF-16", async () => {
  const folder = scratchFolder({ "a.csv": TOY, known: utf16("\ufeffdataset,optimum\r\na,3\r\n") });
  const [run] = await planRuns(
    { folder, datasets: ["a.csv"], references: [{ file: "known" }] },
    {},
  );
  expect(run.spec.reference).toBe(3);
});

const FILES = ["C:\\w\\data\\a.csv", "C:\\w\\data\\B.CSV", "C:\\w\\data\\c.txt", "\\\\h\\s\\d.csv"];
const WINDOWS = {
  paths: win32,
  isFile: (path) => FILES.some((file) => file.toLowerCase() === path.toLowerCase()),
  namesIn: (folder) => [
    ...new Set(
      FILES.map((file) => win32.relative(folder, file).split("\\")[0]).filter((name) =>
        /^[^.:]+(\.\w+)?$/.test(name),
      ),
    ),
  ],
};

it.each([
  ["data\\*.csv", ["data/B.CSV", "data/a.csv"]],
  ["data/*.csv", ["data/B.CSV", "data/a.csv"]],
  [".\\d*\\?.txt", ["data/c.txt"]],
  ["..\\w\\data\\a.*", ["../w/data/a.csv"]],
  ["c:\\w\\data\\a*", ["c:\\w/data/a.csv"]],
  ["\\\\h\\s\\*.csv", ["\\\\h\\s\\d.csv"]],
  ["data\\a.csv", ["data\\a.csv"]],
])("matches %s as Windows would", (pattern, paths) => {
  expect(findFiles(pattern, ["C:\\w"], WINDOWS).map(({ path }) => path)).toEqual(paths);
});

it("expands the patterns that a shell left alone", () => {
  const folder = scratchFolder({ "1.jsonl": "", "2.jsonl": "" });
  expect(expandArgument(join(folder, "*.jsonl"))).toHaveLength(2);
  expect(expandArgument("none-*.jsonl")).toEqual(["none-*.jsonl"]);
});

it.each([
  ["report", [{ records: [] }], "report: records must be an array"],
  ["report", ["results.jsonl"], "report: records must be an array"],
  ["report", [[null]], "report: records[0]"],
  ["report", [[record(), record({ trace: 1 })]], "records[1]: the record lacks a valid trace"],
  ["report", [[], "html"], "options must be an object"],
  ["summarize", [Promise.resolve([])], "summarize: records must be"],
  ["summarize", [[], null], "options must be an object"],
  ["compare", ["e.json"], "compare: experiment must be an object"],
  ["compare", [{ datasets: ["a"] }, { output: 3 }], "compare: output must be"],
  ["compare", [{ datasets: ["a"] }, { onResult: 3 }], "onResult must be"],
  ["compare", [{ datasets: ["a"] }, { signal: 3 }], "signal must be"],
  ["readExperiment", [0], "readExperiment: path must be"],
  ["readResults", [[1]], "readResults: paths must be"],
  ["writeResults", [[], "r.jsonl"], "writeResults: path must be"],
  ["writeResults", ["r.jsonl", [{}]], "writeResults: records[0]"],
])("%s names a wrong argument (%#)", async (name, args, message) => {
  const error = await (async () => Reflect.get(api, name)(...args))().catch((thrown) => thrown);
  expect(error).toMatchObject({ name: "InputError", message: expect.stringContaining(message) });
});
