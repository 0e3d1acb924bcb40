import { spawnSync } from "node:child_process";
import { expect, it } from "vitest";
import { report } from "../../src/compare/index.js";
import { range } from "../../src/support/numbers.js";
import { scratchFolder } from "../support/cli.js";
import { itNeeding } from "../support/environment.js";
import { record } from "./support.js";

const statistics = { variables: 12_345, clauses: 234_567, literals: 3_456_789, rowsUsed: 150 };

const runs = (datasets, contestants, more = {}) =>
  datasets.flatMap((dataset) =>
    contestants.map((contestant, at) => {
      const seconds = 0.0123 * (1 + at);
      const figures = { seconds, trace: [[seconds, 3, 3]], statistics, peakMegabytes: 120 };
      return record({ dataset, contestant, ...figures, ...more });
    }),
  );

const latex = (records, options) => report(records, { format: "latex", ...options });
const USUAL = runs(["iris"], ["ordered", "avellaneda"]);

/** Every character from Latin to Cyrillic, in names of 24. */
const ALPHABETS = range(55).map((at) => String.fromCodePoint(...range(24).map((i) => 24 * at + i)));
const NAMES = ["Щёлково, Київ и Ўзда", "日本😀", "a--b!`", "W".repeat(60), "ж".repeat(60)];

const FULL = runs(["iris"], ["ordered", "avellaneda"], {
  statistics: { ...statistics, conflicts: 123_456 },
});

it("splits a table, evenly, only where a smaller font will not do", async () => {
  const columns = async (records) => (await latex(records)).match(/(?<=\{tabular\}\{l)r+/g);
  expect(await columns(USUAL)).toEqual(["r".repeat(9)]);
  expect(await columns(FULL)).toEqual(["rrrrr", "rrrrr"]);
});

it("spells Cyrillic in the font that every TeX has", async () => {
  expect(await latex(runs(["x"], ["Ёж"]))).toContain(String.raw`{Ёж}{\char19\/\char25}`);
});

itNeeding({ programs: ["pdflatex"] }, "compiles, and fits the page of an article", async () => {
  const many = runs(["a", "b"], [...NAMES, ...range(20).map((at) => `solver threads=${at}`)]);
  const tables = await Promise.all([
    latex(USUAL),
    latex(FULL, { baseline: "avellaneda" }),
    latex(many, { baseline: NAMES[3] }),
    latex(many, { view: "instances" }),
    latex(runs(NAMES, ["a"], { group: `размер] ${NAMES[3]}` }), { view: "instances" }),
    latex(runs(ALPHABETS, NAMES.slice(0, 2)), { view: "instances" }),
    latex(runs(range(2000).map(String), ["a"]), { view: "instances" }),
  ]);
  for (const size of [10, 11, 12]) {
    const cwd = scratchFolder({
      "paper.tex": String.raw`\documentclass[${size}pt]{article}\begin{document}
        \makeatletter\def\l@table#1#2{\setbox0\hbox{#1}}\makeatother\listoftables
        ${tables.join("\n")}\end{document}`,
    });
    // The second pass reads the list of tables.
    for (const _ of range(size === 10 ? 2 : 1)) {
      const args = [
        "-interaction=nonstopmode",
        "-halt-on-error",
        String.raw`\tracinglostchars=3\input paper`,
      ];
      const { status, stdout } = spawnSync("pdflatex", args, { cwd, encoding: "utf8" });
      expect(stdout.match(/^(!|Overfull|.*Float too large).*\n.*/gm)).toBe(null);
      expect(status).toBe(0);
    }
  }
});
