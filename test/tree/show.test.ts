import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { DOMParser } from "linkedom";
import { expect, it } from "vitest";
import { DEEPEST_TREE } from "../../src/tree/check.js";
import { readTree, showTree } from "../../src/tree/index.js";
import { formatOfFile, showWarnings } from "../../src/tree/show.js";
import { plain } from "../../src/tree/wording.js";
import { runCli, scratchFolder } from "../support/cli.js";
import { itNeeding } from "../support/environment.js";
import {
  deepTree,
  FIXTURE,
  HOSTILE,
  hostileTree,
  leaf,
  regressionTree,
  split,
  treeWith,
} from "./support.js";

const svgOf = (text) => new DOMParser().parseFromString(text, "image/svg+xml");
const textsIn = (svg) => [...svg.querySelectorAll("text")].map((text) => text.textContent);

it("prints text with class counts and estimates", () => {
  expect(showTree(readTree(FIXTURE))).toBe(`colour = red?
├─ yes: size <= 2?
│  ├─ yes: cat  [cat: 3, dog: 1]
│  └─ no: dog  [dog: 2]
└─ no: fox  [fox: 4, error 0.2 ± 0.15, norm 0.25]
`);
  expect(showTree(regressionTree())).toContain("yes: -1.50\n");
});

it("prints rules that merge a column's tests and say where missing values go", () => {
  const [a, b] = ["a", "b"].map((label) => leaf(label, ["a", "b"]));
  const atMost = (day) => ({ column: "d", kind: "atMost", threshold: Date.UTC(2024, 0, day) });
  const present = { column: "d", kind: "present" };
  const root = split(atMost(9), split(atMost(2), a, b), split(atMost(20), a, split(present, b, a)));
  expect(showTree(treeWith({ d: "date" }, ["a", "b"], root), "rules")).toBe(
    `IF d <= 2024-01-02 THEN y = a  [a: 1]
IF 2024-01-02 < d <= 2024-01-09 THEN y = b  [b: 1]
IF 2024-01-09 < d <= 2024-01-20 THEN y = a  [a: 1]
IF d > 2024-01-20 AND d is present THEN y = b  [b: 1]
IF d is missing THEN y = a  [a: 1]
`,
  );
  expect(showTree(readTree(FIXTURE), "rules")).toContain(
    "IF colour = red AND (size > 2 or missing) THEN",
  );
});

it("keeps hostile text on one line, without control characters", () => {
  const lineCounts = ["text", "rules"].map(
    (format) => showTree(hostileTree(), format).split(/[\p{Cc}\u2028]/u).length - 1,
  );
  expect(lineCounts).toEqual([2 * HOSTILE.length + 1, HOSTILE.length + 1]);
});

it("draws an SVG whose boxes do not overlap and whose text stays text", () => {
  const svg = svgOf(showTree(hostileTree(), "svg"));
  const tags = new Set([...svg.querySelectorAll("*")].map((element) => element.localName));
  expect([...tags].sort()).toEqual(["circle", "g", "path", "rect", "svg", "text", "title"]);
  expect(textsIn(svg)).toEqual(expect.arrayContaining(HOSTILE.map(plain)));
  const boxes = [...svg.querySelectorAll('rect[rx="8"]')].map((box) =>
    ["x", "y", "width", "height"].map((name) => Number(box.getAttribute(name))),
  );
  const overlap = (a, b) =>
    [0, 1].every((axis) => a[axis] < b[axis] + b[axis + 2] && b[axis] < a[axis] + a[axis + 2]);
  expect(boxes).toHaveLength(2 * HOSTILE.length + 1);
  expect(boxes.filter((a) => boxes.some((b) => a !== b && overlap(a, b)))).toEqual([]);
});

itNeeding({ programs: ["dot"] }, "Graphviz draws the DOT with the users' text", () => {
  const { stdout, status } = spawnSync("dot", ["-Tsvg"], {
    input: showTree(hostileTree(), "dot"),
    encoding: "utf8",
  });
  expect(status).toBe(0);
  expect(textsIn(svgOf(stdout))).toEqual(expect.arrayContaining(HOSTILE.map(plain)));
});

it("writes Mermaid labels in which users' text holds no markup", () => {
  const headings = [
    ...showTree(hostileTree(), "mermaid").matchAll(/^ {2}n\d+\("([^"<>`&\\]*)<br>/gm),
  ];
  const decoded = headings.map(([, text]) =>
    text.replace(/#(\d+);/g, (_, code) => String.fromCharCode(code)),
  );
  expect(decoded).toEqual([...HOSTILE, HOSTILE[0]].map(plain));
});

it("draws the deepest tree that a file may hold", () => {
  for (const format of ["text", "svg", "dot", "mermaid"]) {
    expect(showTree(deepTree(DEEPEST_TREE), format).match(/x (≤|<=) \d/g)).toHaveLength(
      DEEPEST_TREE,
    );
  }
});

it("shows from the command line, by the extension of the output file", () => {
  const cwd = scratchFolder();
  const input = JSON.stringify({ status: "optimal", tree: readTree(FIXTURE) });
  expect(runCli(["show", "-", "-o", "t.svg"], { cwd, input }).status).toBe(0);
  const picture = showTree(readTree(FIXTURE), "svg");
  expect(runCli(["show", FIXTURE, "--format", "png", "-o", "t.svg"], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--format must be one of text, svg"),
  });
  expect([readdirSync(cwd), readFileSync(join(cwd, "t.svg"), "utf8")]).toEqual([
    ["t.svg"],
    picture,
  ]);
});

it("names the tree as the argument when given a whole outcome", () => {
  expect(() => showTree({ status: "optimal", tree: readTree(FIXTURE) })).toThrow("`outcome.tree`");
});

it("refuses to write text under the name of a picture", async () => {
  const folder = scratchFolder();
  const { stderr } = await runCli(["show", FIXTURE, "-o", join(folder, "tree.png")]);
  expect(stderr).toContain("use .svg");
  expect(readdirSync(folder)).toEqual([]);
});

it("folds what lies below --max-depth, and refuses to fold code", () => {
  const tree = readTree(FIXTURE);
  expect(runCli(["show", FIXTURE, "--max-depth", "1"]).stdout).toBe(`colour = red?
├─ yes: … 1 more split  [cat: 3, dog: 3]
└─ no: fox  [fox: 4, error 0.2 ± 0.15, norm 0.25]
`);
  expect(showTree(tree, "text", { maxDepth: 2 })).toBe(showTree(tree));
  expect(showTree(regressionTree(), "text", { maxDepth: 0 })).toBe(
    "… 1 more split, -1.50 to 0.33\n",
  );
  expect(textsIn(svgOf(showTree(deepTree(500), "svg", { maxDepth: 3 })))).toContain(
    "… 497 more splits",
  );
  expect(() => showTree(tree, "sql", { maxDepth: 1 })).toThrow("needs the whole tree");
});

it("gives every class of a tree its own colour", () => {
  const classes = Array.from({ length: 300 }, (_, at) => `k${at}`);
  const root = classes
    .map((label) => leaf(label, classes))
    .reduce((no, yes, threshold) => split({ column: "x", kind: "atMost", threshold }, yes, no));
  const colours = showTree(treeWith({ x: "numeric" }, classes, root), "dot").match(
    /, color="#\w{6}", fillcolor="/g,
  );
  expect(new Set(colours).size).toBe(300);
});

const stumpOn = (column, value, label = "a") =>
  treeWith(
    { [column]: "categorical" },
    [label, "b"],
    split({ column, kind: "equals", value }, leaf(label, [label, "b"]), leaf("b", [label, "b"])),
  );

it("quotes a value that would run into the sign before it", () => {
  const tree = stumpOn("age", ">45", "<=50K");
  expect(showTree(tree)).toContain('age = ">45"?');
  expect(showTree(tree, "rules")).toMatch(/IF age = ">45" THEN y = "<=50K".*\nIF age != ">45"/);
  expect(textsIn(svgOf(showTree(tree, "svg")))).toContain('age = ">45"');
});

it.each([
  ["wind direction TB", "wind direction#32;TB"],
  ["a:b&c", "a#58;b#38;c"],
  ["$$x", "#36;#8288;#36;x"],
  ["1. first", "1#46; first"],
])("keeps Mermaid from acting on %j", (column, written) => {
  expect(showTree(stumpOn(column, "v"), "mermaid")).toContain(`n0["${written} = v<br>`);
});

it("warns past Mermaid's limit of edges", () => {
  const warnings = (splits) => showWarnings(showTree(deepTree(splits), "mermaid"), "mermaid");
  expect([warnings(250), warnings(251)]).toEqual([
    [],
    [expect.stringContaining("at most 500 edges")],
  ]);
});

it("tells a format from a file's name", () => {
  const names = ["t.SVG", "a.b/t.py", "t.sql", "t.pgsql", "t.json", "t", "t.constructor"];
  expect(names.map(formatOfFile)).toEqual([
    "svg",
    "python",
    "sql",
    "postgresql",
    undefined,
    undefined,
    undefined,
  ]);
  for (const name of ["t.tiff", "t.eps", "t.PNG"])
    expect(() => formatOfFile(name)).toThrow("use .svg");
});

it.each(["solve", "rules"])("%s -o writes the format that the name asks for", (command) => {
  const cwd = scratchFolder({ "d.csv": "x,y\n1,a\n2,b\n" });
  expect(runCli([command, "d.csv", "-o", "t.py"], { cwd }).status).toBe(0);
  expect(readFileSync(join(cwd, "t.py"), "utf8")).toContain("def predict(");
  expect(runCli([command, "d.csv", "-o", "t.png"], { cwd })).toMatchObject({
    status: 2,
    stdout: "",
  });
});
