// Finds every function of every entry point, and gives each parameter in turn a wrong value.
// A new function needs nothing here unless one of its parameters has a new name.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { curve, solve } from "../../src/index.js";
import { fitDensity, fitRuleList, readUnlabelled } from "../../src/methods/models/index.js";
import { prepareTask } from "../../src/problem/task.js";
import { Formula } from "../../src/sat/cnf/index.js";
import { ROOT } from "../support/cli.js";
import { bitRows } from "../support/datasets.js";

const folder = mkdtempSync(join(tmpdir(), "treesat-test-"));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

const dataset = bitRows("00:0 01:1 10:1 11:1");
const formula = new Formula();
const density = (await fitDensity(await readUnlabelled([{ x: 1 }, { x: 2 }]))).model;

/** A right value for each parameter, by its name. */
const RIGHT = {
  ...{ dataset, train: dataset, test: dataset, datasets: [dataset], rows: [{ x0: 0, x1: 1 }] },
  ...{ source: [{ x: 1, y: "a" }], data: [join(ROOT, "instances/weather.csv")] },
  tree: (await solve(dataset)).tree,
  curve: await curve(dataset),
  outcome: { sizes: [], settings: {} },
  model: (await fitRuleList(dataset)).model,
  instance: prepareTask(dataset, {}).instance,
  ...{ path: join(folder, "file.wcnf"), paths: [], folder, format: "text", text: "s UNKNOWN\n" },
  ...{ input: { text: "p cnf 0 0\n" }, output: { text: "s UNKNOWN\n" } },
  ...{ certificate: { text: "" }, proof: { text: "" } },
  ...{ formula, lit: formula.fresh(), lits: [], summands: [], inputs: [], terms: [] },
  ...{ build() {}, sink: { add() {}, soft() {} } },
  ...{ bound: 1, count: 1, limit: 1, row: 0, variables: 1, method: "totalizer" },
  ...{ options: {}, experiment: {}, records: [], points: [], encoding: "ordered" },
};

/** Where a function means something else by a name. */
const OWN = {
  densities: { model: density },
  sampleRows: { model: density },
  verifyProof: { formula: RIGHT.input },
  parseSolverOutput: { source: "the answer" },
};

/** What `given` stands for, where that is not the data set. */
const GIVEN = { checkEncoding: "encoding" };

/** Classes whose instances users are given, or catch. */
const NOT_CALLED = ["Assignment", "InputError", "InfeasibleError", "VerificationError"];

const wrongValuesFor = (right) => [
  typeof right === "number" ? "seven" : 7,
  true,
  Promise.resolve(right),
];

const isClass = (callee) => String(callee).startsWith("class");

/** The names in a signature. A destructured parameter is the options. */
function parametersOf(callee) {
  const source = String(callee);
  let list = source.slice(
    source.indexOf("(", isClass(callee) ? source.indexOf("constructor") : 0) + 1,
  );
  const innermost = /^([^)]*?)(\([^()]*\)|\{[^{}()]*\}|\[[^[\]()]*\])/;
  while (innermost.test(list)) list = list.replace(innermost, "$1options");
  const declared = list.slice(0, list.indexOf(")")).split(",");
  return declared.flatMap((each) => each.match(/\w+/)?.[0] ?? []);
}

async function call(callee, values) {
  const result = await (isClass(callee) ? new callee(...values) : callee(...values));
  // A generator checks its arguments when it starts.
  await result?.next?.();
}

const { exports } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
for (const [entry, target] of Object.entries(exports)) {
  const built = target.default ?? target;
  if (!built.startsWith("./dist/src/")) continue;
  const module = await import(join(ROOT, built.replace("dist/", "").replace(/\.js$/, ".ts")));
  const functions = Object.entries(module).filter(
    ([name, value]) => typeof value === "function" && !NOT_CALLED.includes(name),
  );
  describe(join("treesat", entry), () => {
    it.each(functions)("%s names a wrong argument", async (name, callee) => {
      const parameters = parametersOf(callee);
      const right = { ...RIGHT, ...OWN[name] };
      const faults = [];
      for (const parameter of parameters) {
        // A parameter that is renamed inside is called `given`; its message has the public name.
        const named = parameter === "given" ? /dataset|data set|encoding/ : new RegExp(parameter);
        const rightValue = (each) =>
          each === "given" ? right[GIVEN[name] ?? "dataset"] : right[each];
        expect(rightValue(parameter), `a right value for ${parameter}`).toBeDefined();
        for (const wrong of wrongValuesFor(rightValue(parameter))) {
          const values = parameters.map((each) => (each === parameter ? wrong : rightValue(each)));
          const error = await call(callee, values).catch((thrown) => thrown);
          const message = error?.message.replace("data set", "dataset");
          if (error?.name === "InputError" && named.test(message)) continue;
          faults.push(`${parameter} = ${wrong}: ${error ?? "accepted"}`);
        }
      }
      expect(faults).toEqual([]);
    });
  });
}
