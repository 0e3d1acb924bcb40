import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readDataset } from "../../../src/data/read.js";
import {
  fitBoxes,
  fitRuleList,
  predictModel,
  readModel,
  showModel,
} from "../../../src/methods/models/index.js";
import { openModel } from "../../../src/methods/models/open.js";
import { InputError } from "../../../src/support/errors.js";
import { instance, ROOT, runCli, scratchFolder } from "../../support/cli.js";
import { table } from "./support.js";

const fixture = (name) => join(ROOT, "test/fixtures", `${name}-v1.json`);
const TRIAL = join(ROOT, "examples/data/trial.csv");
const ROWS = [
  {
    outlook: "sunny",
    temperature: "hot",
    humidity: "high",
    windy: "false",
    play: "no",
    age: 30,
    smoker: "no",
  },
  {
    outlook: "overcast",
    temperature: "mild",
    humidity: "normal",
    windy: "true",
    play: "yes",
    age: 75,
    smoker: "yes",
  },
];
const PICTURES = ["text", "rules", "svg", "dot", "mermaid"];
const ALL = [...PICTURES, "sql", "postgresql", "mysql", "js", "python"];
const FIXTURES = [
  ["rule-list", ALL, ["no", "yes"]],
  ["boxes", ALL, ["no", "yes"]],
  ["density-tree", PICTURES, ["0.036231884058", "0.0030193236715"]],
  ["density-list", PICTURES, ["0.036231884058", "0.0024154589372"]],
  ["treatment-tree", ALL, ["helpful", "harmful"]],
  ["causal-svm", ["text"], ["helpful", "harmful"]],
];

/** The path to every value in a JSON document. */
const pathsIn = (value) =>
  typeof value === "object" && value !== null
    ? Object.keys(value).flatMap((key) => [
        [key],
        ...pathsIn(value[key]).map((rest) => [key, ...rest]),
      ])
    : [];

describe.each(FIXTURES)("a saved %s", (name, formats, labels) => {
  it("opens, predicts, and shows in its formats alone", () => {
    const model = readModel(fixture(name));
    expect(predictModel(model, ROWS)).toEqual(labels);
    for (const format of formats)
      expect(showModel(model, format)).not.toMatch(/^$|undefined|\[object/);
    expect(() => showModel(model, "constructor")).toThrow(`one of ${formats.join(", ")}, not`);
    expect(() => showModel({ ...model, version: 2 })).toThrow("upgrade treesat");
  });

  it("with any one value damaged is refused, or still works", () => {
    const text = readFileSync(fixture(name), "utf8");
    const junk = fc.constantFrom(undefined, null, -1, 0.5, 99, "x", true, [], {}, [null]);
    const property = fc.property(
      fc.constantFrom(...pathsIn(JSON.parse(text))),
      junk,
      (path, value) => {
        const json = JSON.parse(text);
        path.slice(0, -1).reduce((holder, key) => holder[key], json)[path.at(-1)] = value;
        let opened = { show: () => "", predict: () => ({ label: "" }) };
        try {
          opened = openModel(JSON.parse(JSON.stringify(json)), "damaged.json");
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
          expect(error.message).toMatch(/^damaged\.json: /);
        }
        for (const format of formats) expect(opened.show(format)).not.toContain("undefined");
        expect(opened.predict((column) => ROWS[0][column] ?? null).label).not.toMatch(
          /undefined|NaN/,
        );
      },
    );
    fc.assert(property, { numRuns: 200 });
  });
});

it.each([fitRuleList, fitBoxes])(
  "code from %o agrees with predict, and users' text stays text",
  async (fit) => {
    const cells = [1, 2, 3, null].flatMap((size) =>
      ["</svg>", "it's", null].map((kind) => [
        size,
        kind,
        (size === null || size > 2) && kind !== "it's" ? "<b>" : "=1",
      ]),
    );
    const rows = table("__proto__,a<b,y", cells);
    const { model, notes } = await fit(await readDataset(rows));
    const code = await import(`data:text/javascript,${encodeURIComponent(showModel(model, "js"))}`);
    const labels = rows.map(({ y }) => y);
    expect([predictModel(model, rows), rows.map(code.predict)]).toEqual([labels, labels]);
    expect(showModel(model, "svg")).not.toMatch(/<b>|a<b/);
    expect(notes.join().includes("missing value")).toBe(showModel(model).includes("__proto__ > "));
  },
);

describe("the commands", () => {
  it.each([
    ["rules", [instance("weather")], 14],
    ["boxes", [instance("weather")], 14],
    ["density", [instance("weather")], 14],
    ["treatment", [TRIAL, "--treatment", "drug"], 240],
  ])("%s saves a model that predict reads", (command, args, rows) => {
    const path = join(scratchFolder(), "model.json");
    const fitted = runCli([command, ...args, "-o", path, "--json"]);
    const { cost, lowerBound, status, model } = fitted.json();
    expect([fitted.status, status, lowerBound, model]).toEqual([
      0,
      "optimal",
      cost,
      readModel(path),
    ]);
    expect(runCli(["predict", path, args[0]]).stdout.trim().split("\n")).toHaveLength(rows);
  });

  it("density lists the rarest rows and samples from a saved model", () => {
    const load = ["density", "--load", fixture("density-tree")];
    expect(runCli([...load, "--sample", "3"]).stdout).toMatch(/^outlook,age\n(\w+,\d\d\n){3}$/);
    const input = "outlook,age\nsunny,40\nfoggy,40\n";
    const { rare } = runCli([...load, "-", "--rare", "1", "--json"], { input }).json();
    expect(rare).toMatchObject([{ line: 3, density: 0, tail: 0, row: { outlook: "foggy" } }]);
  });

  it("treatment scores the tree beside the SVM", () => {
    const outcome = runCli([
      "treatment",
      TRIAL,
      "--treatment",
      "drug",
      "--method",
      "both",
      "--test",
      TRIAL,
      "--json",
    ]).json();
    expect(outcome.losses.map(({ method, rows }) => `${rows} ${method}`)).toEqual([
      "training tree",
      "training svm",
      "test tree",
      "test svm",
    ]);
    expect(outcome.losses[2].loss).toBeCloseTo(outcome.cost, 9);
    expect(outcome.baseline.model.format).toBe("treesat-causal-svm");
  });
});
