import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { expect, it, onTestFinished } from "vitest";
import { report, summarize } from "../../src/compare/index.js";
import { confinedPrimalIntegral } from "../../src/compare/report/measures.js";
import { scratchFolder } from "../support/cli.js";
import { findProgram, itNeeding } from "../support/environment.js";
import { record } from "./support.js";

const timeout = { status: "feasible", reason: "timeout", cost: 5, lowerBound: 2, seconds: 10.1 };

const RECORDS = [
  record({ dataset: "x", seconds: 1 }),
  record({ dataset: "x", seconds: 4, seed: 1 }),
  record({ dataset: "y", seconds: 0.1 }),
  record({ dataset: "z", seconds: 5 }),
  record({ dataset: "x", contestant: "b", seconds: 8 }),
  record({ dataset: "y", contestant: "b", seconds: 0.1 }),
  record({ dataset: "z", contestant: "b", ...timeout }),
  record({ dataset: "w", contestant: "b", status: "unsupported", cost: undefined }),
];

it("scores solved counts, PAR and ratios", () => {
  const [, b] = summarize(RECORDS, { baseline: "a" }).standings;
  expect(b).toMatchObject({ runs: 3, solved: 2, ratioInstances: 3, ratioIsLowerBound: true });
  expect(b.par2).toBeCloseTo((8 + 0.1 + 20) / 3);
  expect(b.par10).toBeCloseTo((8 + 0.1 + 100) / 3);
  expect(b.ratio).toBeCloseTo(Math.cbrt(4 * 1 * 2));

  const [, windowed] = summarize(RECORDS, { baseline: "a", window: [0.3, 3] }).standings;
  expect(windowed).toMatchObject({ ratio: expect.closeTo(4), ratioIsLowerBound: false });
  expect(summarize(RECORDS, { baseline: "b" }).standings[0].ratioInstances).toBe(2);
  expect(summarize(RECORDS, { baseline: "c" }).notes.at(-1)).toContain("no ratios");
});

it("averages sizes over the instances that all have built", () => {
  const sized = (dataset, contestant, variables) =>
    record({ dataset, contestant, statistics: { variables } });
  const runs = [sized("x", "a", 10), sized("y", "a", 1000), sized("x", "b", 20), sized("y", "b")];
  expect(summarize(runs).standings.map(({ variables }) => Math.round(variables))).toEqual([10, 20]);
});

it("averages a solver's counts over the instances that all have solved", () => {
  const run = (dataset, contestant, conflicts, more) =>
    record({ dataset, contestant, statistics: { conflicts }, ...more });
  const runs = [
    ...[run("x", "a", 0), run("y", "a", 99), run("z", "a", 1e6), run("x", "mute")],
    ...[run("x", "b", 3), run("y", "b", 24), run("z", "b", 5, timeout)],
  ];
  const means = summarize(runs).standings.map(({ conflicts }) => conflicts);
  expect(means).toEqual([expect.closeTo(9), undefined, expect.closeTo(9)]);
});

const family = (name, clauses, equation) => ({
  name,
  equation,
  variables: 2,
  clauses,
  literals: 2 * clauses,
});

it("shows clause families, as means that add up to the mean formula", async () => {
  const runs = [
    record({ dataset: "x", families: [family("rows", 10, "3-4"), family("count", 8)] }),
    record({ dataset: "y", families: [family("rows", 30, "3-4")] }),
    record({ dataset: "x", contestant: "search" }),
  ];
  expect(await report(runs, { view: "families" })).toBe(`size: a
family      variables  clauses  literals
──────────  ─────────  ───────  ────────
rows (3-4)          2       20        40
count               1        4         8
`);
  expect(await report(runs, { view: "families", format: "csv" })).toContain(
    "y,size,a,0,rows,3-4,2,30,60",
  );
  expect(await report(runs, { format: "html" })).toContain("rows (3-4): 20 clauses, 83.3%");
});

it("gives the confined primal integral that numeric integration gives", () => {
  const steps = fc.uniqueArray(fc.integer({ min: 0, max: 12 }), { maxLength: 5 });
  fc.assert(
    fc.property(steps, fc.nat(3), (times, best) => {
      const trace = times.sort((a, b) => a - b).map((time, at) => [time, best + 4 - at, 0]);
      let [area, worst] = [0, 0];
      for (let time = 0.005; time < 10; time += 0.01) {
        const cost = trace.findLast(([since]) => since <= time)?.[1];
        const weight = Math.exp(time / (10 / Math.log(0.1)));
        area += weight * (cost === undefined ? 1 : (cost - best) / (cost || 1));
        worst += weight;
      }
      expect(confinedPrimalIntegral({ trace, timeLimit: 10 }, best)).toBeCloseTo(area / worst, 4);
    }),
  );
});

it("shows each instance", async () => {
  expect(await report(RECORDS, { view: "instances", format: "markdown" })).toBe(`**size: seconds**

| data set | cost |        a |        b |
| -------- | ---: | -------: | -------: |
| x        |    3 | **2.00** |     8.00 |
| y        |    3 |    0.100 |    0.100 |
| z        |    3 | **5.00** | \\[2, 5\\] |
`);
});

const NAMES = [
  "</title></svg></script><script>document.title='x'</script>",
  '"><img src=x onerror="document.title=1">',
  '=1+1,"&amp;"',
  "__proto__",
  "a_b%$#{}|\\\u00a0日本",
  "two\nlines\x1b[2J",
];

const HOSTILE = NAMES.flatMap((dataset, row) =>
  NAMES.map((contestant, column) => {
    const seconds = 0.01 * (1 + row) ** 2 * (1 + column);
    const trace = [
      [seconds / 9, 6, 1],
      [seconds, 3, 3],
    ];
    const families = NAMES.map((name, at) => family(name, at, name));
    return record({ dataset, contestant, group: NAMES[0], seconds, trace, families });
  }),
);

it("keeps names as text in CSV, LaTeX, Markdown and the terminal", async () => {
  const rows = parse(await report(HOSTILE, { format: "csv", view: "runs" }), { columns: true });
  expect(rows.slice(0, 6).map(({ contestant }) => contestant)).toEqual(
    NAMES.with(2, `'${NAMES[2]}`),
  );
  expect(await report(HOSTILE, { format: "latex" })).toContain(
    String.raw`a\_b\%\$\#\{\}\textbar{}\textbackslash{}`,
  );
  expect(await report(HOSTILE, { format: "markdown" })).not.toMatch(/[^\\]</);
  expect(await report(HOSTILE)).toContain(String.raw`two\u000alines\u001b[2J`);
});

it("draws runs that have no tree, no time or no record at all", async () => {
  const bare = record({ status: "failed", cost: undefined, seconds: 0, timeLimit: 0 });
  for (const records of [[], [bare], [record({ seconds: 0, cost: 0, trace: [[0, 0, 0]] })]]) {
    expect(await report(records, { format: "html" })).not.toMatch(/NaN,|,NaN|Infinity|undefined s/);
  }
});

itNeeding({ programs: ["chromium"] }, "renders the page and the plot in a browser", async () => {
  const { chromium } = await import("playwright-core");
  const browser = await chromium.launch({
    executablePath: findProgram("chromium"),
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--no-first-run",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
    ],
  });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const [requests, complaints] = [[], []];
  page.on("request", (request) => requests.push(request.url()));
  page.on("console", (message) => complaints.push(message.text()));
  const open = async (format, records) => {
    const path = join(scratchFolder(), `report.${format}`);
    writeFileSync(path, await report(records, { format, title: NAMES[0], baseline: NAMES[1] }));
    await page.goto(pathToFileURL(path).href);
    expect(await page.locator("script, img, parsererror").count()).toBe(0);
  };

  await open("html", HOSTILE.with(1, { ...HOSTILE[1], cost: 4 }));
  expect(await page.title()).toBe(NAMES[0]);
  expect(await page.getByRole("alert").textContent()).toContain("has the optimum 4");
  const names = await page.locator("table").first().locator("tbody th").allTextContents();
  expect(names.slice(0, 5)).toEqual(NAMES.slice(0, 5));
  for (const plot of ["cactus", "anytime"]) {
    const curves = page.locator(`[aria-label="${plot} plot"] path:has(title)`);
    expect(await curves.count()).toBe(6);
    expect((await curves.first().boundingBox()).height).toBeGreaterThan(100);
  }
  expect(await page.locator('[aria-label="scatter plot"] circle').count()).toBe(5 * 6);
  expect(await page.locator('[aria-label="clause families"]:visible').count()).toBe(6);
  const bounds = page.locator('[aria-label="bounds plot"]').first();
  expect(await bounds.isVisible()).toBe(false);
  await page.getByText("Bounds over time").click();
  expect(await bounds.isVisible()).toBe(true);
  await page.setViewportSize({ width: 400, height: 800 });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(400);

  await open("svg", HOSTILE);
  expect(await page.locator("text").allTextContents()).toContain(`${NAMES[2]} (6)`);
  expect([requests.length, complaints]).toEqual([2, []]);
});
