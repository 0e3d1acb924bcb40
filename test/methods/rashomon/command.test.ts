import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { Writable } from "node:stream";
import { setTimeout } from "node:timers/promises";
import { expect, it } from "vitest";
import { printTrees } from "../../../src/methods/rashomon/print.js";
import { parseTree, readTree } from "../../../src/tree/index.js";
import { BIN, instance, runCli, scratchFolder } from "../../support/cli.js";

const ROWS = "0,0,0,0 0,0,1,0 0,1,0,0 0,1,1,1 0,1,1,1 1,0,0,0 1,0,1,1 1,1,0,1 1,1,0,1 1,1,1,1";
const input = `a,größe,c,y\n${ROWS.replaceAll(" ", "\n")}\n`;
const enumerate = (...flags) =>
  runCli(["enumerate", "-", "--max-depth", "2", "--leaf-penalty", "0.05", ...flags], { input });
const ENDLESS = [
  BIN,
  "enumerate",
  instance("mux6"),
  "--max-depth",
  "4",
  "--epsilon",
  "100",
  "--leaf-penalty",
  "0.01",
];

it("prints just the count, for epsilon as a fraction", () => {
  expect(enumerate("--epsilon", "1/6", "--count")).toMatchObject({ status: 0, stdout: "9\n" });
});

it("prints a line a tree", () => {
  const lines = enumerate("--limit", "3").stdout.trimEnd().split("\n");
  expect([lines.length, lines[0]]).toEqual([3, "1\t0.3\t2\t2\t(größe <= 0.5 ? 0 : 1)"]);
});

it("prints JSON lines that open as saved trees", () => {
  const lines = enumerate("--epsilon", "0.2", "--json").stdout.trimEnd().split("\n");
  expect(lines.map((line) => JSON.parse(line).cost)).toEqual([0.3, ...Array(8).fill(0.35)]);
  expect(parseTree(lines[0]).root.test.column).toBe("größe");
});

it("prints no count when it is cut short", () => {
  const cut = enumerate("--epsilon", "1", "--count", "--time-limit", "0");
  expect(cut).toMatchObject({ status: 4, stdout: "", stderr: expect.stringMatching(/not known/) });
});

it("ranks columns", () => {
  expect(enumerate("--limit", "1", "--importance").stdout).toBe("größe\t0.05\na\t0\nc\t0\n");
});

it("saves the fair tree", () => {
  const output = join(scratchFolder(), "fair.json");
  const fair = enumerate(
    "--fair-column",
    "a",
    "--positive",
    "1",
    "--max-gap",
    "0",
    "--json",
    "-o",
    output,
  ).json();
  expect(fair).toMatchObject({ status: "optimal", gap: 0, cost: 0.35 });
  expect(readTree(output)).toEqual(fair.tree);
});

it.each([
  [["--epsilon", "1/0"], 2, /--epsilon must be/],
  [[], 2, /needs --epsilon or --limit/],
  [["--max-gap", "0.1"], 2, /needs --fair-column and --positive/],
  [["--limit", "1", "--min-leaf", "11"], 3, /No tree/],
])("answers %o with exit code %i", (flags, status, message) => {
  expect(enumerate(...flags)).toMatchObject({
    status,
    stdout: "",
    stderr: expect.stringMatching(message),
  });
});

it.each([
  ["its reader leaves", (child) => child.stdout.destroy(), 0],
  ["it is interrupted while its reader stalls", (child) => child.kill("SIGINT"), 130],
])("ends when %s", async (_, end, code) => {
  const child = spawn(process.execPath, ENDLESS, {
    stdio: ["ignore", "pipe", "ignore"],
    timeout: 60_000,
    killSignal: "SIGKILL",
  });
  await once(child.stdout, "readable");
  end(child);
  expect(await once(child, "exit")).toEqual([code, null]);
});

it("takes no more trees than a stalled reader has room for", async () => {
  let taken = 0;
  async function* trees() {
    while (taken < 1000) yield { rank: ++taken };
  }
  const stalled = new Writable({ write() {} });
  const controller = new AbortController();
  const printing = printTrees(trees(), () => () => "x".repeat(10_000), stalled, controller.signal);
  await setTimeout(20);
  expect(taken).toBeLessThan(20);
  controller.abort();
  await printing;
});
