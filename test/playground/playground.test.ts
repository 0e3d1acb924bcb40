// Drives the page that `treesat playground` writes, from disk, as a user would.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, expect } from "vitest";
import { parseTree, predict, readDataset, showTree } from "../../src/index.js";
import { seededRandom } from "../../src/support/random.js";
import { TREE_FORMATS } from "../../src/tree/show.js";
import { launchChromium } from "../package/chromium.js";
import { runCli } from "../support/cli.js";
import { findProgram, itNeeding } from "../support/environment.js";

const WEATHER = readFileSync("instances/weather.csv", "utf8");
const folder = mkdtempSync(join(tmpdir(), "treesat-playground-"));
const address = pathToFileURL(join(folder, "page.html")).href;
let started: ReturnType<typeof start> | undefined;

async function start() {
  runCli(["playground", "-o", join(folder, "page.html")]);
  return launchChromium(findProgram("chromium"));
}

afterAll(async () => {
  await (await started)?.close();
  rmSync(folder, { recursive: true });
});

/** Every test also checks that the page asked for nothing but itself, and logged no complaint. */
function inThePage(name, body) {
  itNeeding({ programs: ["chromium"] }, name, async () => {
    started ??= start();
    const context = await (await started).newContext();
    const [requests, complaints] = [[], []];
    context.on("request", (request) => requests.push(request.url()));
    const page = await context.newPage();
    page.on("console", (message) => complaints.push(message.text()));
    page.on("pageerror", (error) => complaints.push(error.message));
    page.setDefaultTimeout(60_000);
    try {
      await page.goto(address);
      await page.getByText("Proven optimal.").waitFor();
      await body(page);
      expect(requests.filter((url) => !/^(blob|data):/.test(url))).toEqual([address]);
      expect(complaints).toEqual([]);
    } finally {
      await context.close();
    }
  });
}

/** Waits until a status has a final text, and gives it. */
const statusOf = (page, name) => page.locator(`#${name}-status:not(.busy, :empty)`).innerText();

async function drop(page, name, content) {
  const dataTransfer = await page.evaluateHandle(
    ([name, bytes]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(bytes)], name));
      return transfer;
    },
    [name, [...Buffer.from(content)]],
  );
  await page.dispatchEvent("main", "drop", { dataTransfer });
  return statusOf(page, "data");
}

const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
const openTab = (page, name) => page.getByRole("tab", { name }).click();
const choose = (page, field, value) => page.selectOption(`[name=${field}]`, value);
const figure = (page, name) => page.locator(`#figures dt:text-is("${name}") + dd`).innerText();

async function solveFor(page, goal) {
  await choose(page, "goal", goal);
  await page.click("#solve");
  return statusOf(page, "tree");
}

async function downloaded(page, buttonName) {
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, buttonName)]);
  const path = join(folder, download.suggestedFilename());
  await download.saveAs(path);
  return path;
}

inThePage(
  "takes a dropped CSV to a proven, drawn tree, by each engine and solver",
  async (page) => {
    expect(await drop(page, "mine.csv", WEATHER)).toBe("mine.csv 14 rows, 4 columns, 2 labels");
    expect(await page.innerText("#reading")).toMatch(/comma-separated[\s\S]*overcast, rain, sunny/);
    await choose(page, "goal", "size");
    for (const [engine, solver] of [["search"], ["sat", "minisat"], ["sat", "cadical"]]) {
      await choose(page, "engine", engine);
      if (solver) await choose(page, "solver", solver);
      expect(await solveFor(page, "size")).toContain("Proven optimal.");
      expect([await figure(page, "Splits"), await figure(page, "Errors")]).toEqual(["4", "0"]);
      expect(await page.textContent("#tree svg")).toContain("outlook");
    }

    const tree = parseTree(readFileSync(await downloaded(page, "Download"), "utf8"));
    const labels = WEATHER.trim()
      .split("\n")
      .slice(1)
      .map((line) => line.split(",")[4]);
    expect(predict(tree, await readDataset({ text: WEATHER }))).toEqual(labels);
    // Chromium drops downloads after ten in a second.
    for (const format of TREE_FORMATS) {
      await page.getByLabel("Export as").selectOption(format);
      await page.waitForTimeout(100);
      expect(readFileSync(await downloaded(page, "Download"), "utf8")).toBe(showTree(tree, format));
    }
  },
);

inThePage("stops a long run, keeps its best tree, and can run again", async (page) => {
  const random = seededRandom(1);
  const row = () => Array.from({ length: 9 }, (_, at) => Math.floor(random() * (at < 8 ? 99 : 2)));
  await drop(
    page,
    "noise.csv",
    ["a,b,c,d,e,f,g,h,label", ...Array.from({ length: 400 }, row)].join("\n"),
  );
  await choose(page, "goal", "errors");
  await page.fill("[name=maxDepth]", "6");
  await page.click("#solve");
  await page.locator("#tree svg").waitFor();
  await page.locator("#bounds svg").waitFor();
  const live = Number(await figure(page, "Cost"));
  await page.click("#stop");
  expect(await statusOf(page, "tree")).toMatch(/^Stopped\. The best tree so far/);
  expect(Number(await figure(page, "Errors"))).toBeLessThanOrEqual(live);
  expect(await page.locator("#tree svg").count()).toBe(1);

  await page.fill("[name=maxDepth]", "1");
  expect(await solveFor(page, "errors")).toContain("Proven optimal.");
});

inThePage("explains a bad file, and lets another label mend one", async (page) => {
  expect(await drop(page, "ragged.csv", "a,b,c\n1,2,x\n3,4\n5,6,y\n")).toMatch(
    /ragged\.csv: line 3/,
  );
  expect(await page.locator("#tree svg").count()).toBe(0);
  expect(await solveFor(page, "size")).toBe("Choose a file or an example first.");
  expect(await drop(page, "empty.csv", "")).toMatch(/empty\.csv: .*(empty|no rows)/);
  expect(await drop(page, "gaps.csv", "kind,size\nx,1\ny,\nx,2\n")).toContain(
    "Leave out rows with no label",
  );
  await page.selectOption("#target", "kind");
  expect(await statusOf(page, "data")).toContain("3 rows");
});

inThePage("keeps markup in names and cells as text", async (page) => {
  const [name, label] = [
    "<img src=x onerror=console.log(1)>",
    "</svg><script>console.log(2)</script>",
  ];
  await drop(page, "<b>odd.csv", `${name},<u>label\n<i>a,${label}\n<i>b,&amp;\n<i>a,${label}\n`);
  expect(await page.innerText("#reading")).toContain(name);
  expect(await solveFor(page, "size")).toContain("Proven optimal.");
  expect(await page.textContent("#tree svg")).toMatch(/<img src=x.*&amp;|&amp;.*<img src=x/s);
  await openTab(page, "Formula");
  await press(page, "Build the formula");
  await statusOf(page, "formula");
  expect(await page.locator("main :is(img, script, b, u, i, parsererror)").count()).toBe(0);
});

inThePage("fits classes and numbers", async (page) => {
  await page.fill("#question [name=timeLimit]", "2");
  expect(await solveFor(page, "fit")).toMatch(/Expect \d+\.\d% ± .* right on new rows/);
  await page.locator("#sizes svg").waitFor();
  await page.selectOption("#target", "petal_width");
  await statusOf(page, "data");
  await page.fill("#question [name=timeLimit]", "");
  await choose(page, "goal", "squared");
  await page.fill("[name=maxDepth]", "1");
  expect(await solveFor(page, "squared")).toContain("Proven optimal.");
  expect(await page.textContent("#tree svg")).toContain("petal_length");
});

inThePage("races encodings, exports a formula and reads an answer", async (page) => {
  await drop(page, "weather.csv", WEATHER);
  await choose(page, "goal", "size");
  await openTab(page, "Race");
  await page.fill("#race [name=timeLimit]", "30");
  await press(page, "Race");
  expect(await statusOf(page, "race")).toMatch(/wins/);
  const results = await page.locator("#standings tbody tr").allInnerTexts();
  expect(results).toHaveLength(await page.locator("#entrants input").count());
  for (const result of results) expect(result).toMatch(/4\s+4\s+Proven optimal/);

  await openTab(page, "Formula");
  await press(page, "Build the formula");
  expect(await statusOf(page, "formula")).toMatch(/\d+ variables/);
  await page.getByLabel("Families of clauses").selectOption({ index: 1 });
  expect(await page.innerText(".clauses")).toMatch(/¬\w+\(/);
  const { stdout } = runCli(["sat", await downloaded(page, "Download weather.wcnf")]);
  await page.fill("#answer", "s OPTIMUM FOUND\nv 1");
  await press(page, "Show its tree");
  await page.locator("#answer-status.bad").waitFor();
  await page.fill("#answer", stdout);
  await press(page, "Show its tree");
  await page.locator("#answer-tree svg").waitFor();
  expect(await statusOf(page, "answer")).toContain("Optimal, on the solver's word.");
});

inThePage("checks a certificate, and refuses it for other data", async (page) => {
  await drop(page, "weather.csv", WEATHER);
  await choose(page, "goal", "size");
  await openTab(page, "Certificate");
  await press(page, "Solve, certify and check");
  expect(await statusOf(page, "proof")).toContain("The certificate holds.");
  const certificate = await downloaded(page, "Download weather.certificate");
  expect(runCli(["verify", certificate, "instances/weather.csv"]).status).toBe(0);
  await page.selectOption("#example", "monk1.csv");
  await statusOf(page, "data");
  await openTab(page, "Certificate");
  await page.setInputFiles("#certificate", certificate);
  await page.locator("#proof-status.bad").waitFor();
});

inThePage("works by keyboard on a narrow screen", async (page) => {
  await page.setViewportSize({ width: 360, height: 700 });
  for (
    let presses = 0;
    presses < 30 && (await page.locator("#solve:focus").count()) === 0;
    presses++
  ) {
    await page.keyboard.press("Tab");
  }
  await page.keyboard.press("Enter");
  expect(await statusOf(page, "tree")).toContain("Proven optimal.");
  await page.keyboard.press("Tab");
  await page.keyboard.press("Tab");
  for (const name of ["data", "race", "formula", "proof", "tree"]) {
    await page.keyboard.press("ArrowRight");
    expect(await page.isVisible(`#${name}-panel`)).toBe(true);
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(360);
  }
});
