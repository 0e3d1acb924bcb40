// An application that uses every part of the library that needs neither files nor processes.
import {
  countTrees,
  curve,
  curveSvg,
  decode,
  encode,
  encodeText,
  evaluate,
  fit,
  InputError,
  predict,
  readDataset,
  readTree,
  showTree,
  solve,
  verify,
} from "treesat";
import { atMost, readFormula, Solver } from "treesat/cnf";
import { listEncodings } from "treesat/encodings";
import { fitRuleList } from "treesat/models";

const inBrowser = typeof window !== "undefined";
const WEATHER = `outlook,temperature,humidity,windy,play
  sunny,hot,high,false,no;sunny,hot,high,true,no;overcast,hot,high,false,yes;rain,mild,high,false,yes
  rain,cool,normal,false,yes;rain,cool,normal,true,no;overcast,cool,normal,true,yes
  sunny,mild,high,false,no;sunny,cool,normal,false,yes;rain,mild,normal,false,yes
  sunny,mild,normal,true,yes;overcast,mild,high,true,yes;overcast,hot,normal,false,yes
  rain,mild,high,true,no`.replace(/;|\n +/g, "\n");

function check(holds, what) {
  if (!holds) throw new Error(what);
}

/** Random labels, on which no proof is in reach. */
function noise(rowCount) {
  let state = 1;
  const next = () => {
    state = (state * 48271) % 2147483647;
    return state % 100;
  };
  const row = () => Object.fromEntries([..."abcdefgh"].map((name) => [name, next()]));
  return readDataset(
    Array.from({ length: rowCount }, () => ({ ...row(), label: `c${next() % 2}` })),
  );
}

async function reading() {
  const weather = await readDataset({ text: WEATHER });
  const utf16 = Uint16Array.from(`\ufeff${WEATHER}`, (letter) => letter.charCodeAt(0));
  const packed = new Blob([WEATHER]).stream().pipeThrough(new CompressionStream("gzip"));
  for (const buffer of [utf16.buffer, await new Response(packed).arrayBuffer()]) {
    const { labels } = await readDataset({ bytes: new Uint8Array(buffer) });
    check(labels.join() === weather.labels.join(), "reading bytes");
  }
  return weather;
}

async function solving(weather) {
  const encodings = await listEncodings();
  const choices = {
    minisat: { solver: "minisat" },
    cadical: { solver: "cadical" },
    "SAT on two threads": { engine: "sat", threads: 2 },
    "a constraint": { objective: "errors", maxDepth: 3, minLeaf: 2 },
    "another encoding": { encoding: "avellaneda" },
    "an encoding object": { encoding: encodings[0], solver: "cadical" },
    "the search for size": { engine: "search" },
    "the search for errors": { engine: "search", objective: "errors", maxDepth: 3, threads: 2 },
  };
  const labels = [...weather.labels].map((label) => weather.classes[label]).join();
  const attempt = async ([name, options]) => {
    const { status, splits, tree } = await solve(weather, options);
    check(status === "optimal" && splits === 4 && predict(tree, weather).join() === labels, name);
    check(showTree(tree, "svg").includes("outlook"), "drawing");
  };
  await Promise.all(Object.entries(choices).map(attempt));
}

/** The workers that have been given anything since this call, if this is a browser. */
function watchWorkers() {
  const workers = new Set();
  if (!inBrowser) return workers;
  const { postMessage } = Worker.prototype;
  Worker.prototype.postMessage = function (...message) {
    workers.add(this);
    postMessage.apply(this, message);
  };
  return workers;
}

async function stopping() {
  const [data, stop, workers] = [await noise(300), new AbortController(), watchWorkers()];
  const costs = [];
  const onProgress = ({ cost }) => costs.push(cost);
  const options = { objective: "errors", maxDepth: 6, threads: 2, signal: stop.signal, onProgress };
  const run = solve(data, options);
  // The first cost is the greedy tree's, so a lower one has come from a thread.
  const workerCount = inBrowser ? 1 + Number(crossOriginIsolated) : 0;
  do await new Promise((resume) => setTimeout(resume, 300));
  while (!(costs.at(-1) < costs[0]) || workers.size < workerCount);
  stop.abort();
  const { reason, cost } = await run;
  check(reason === "aborted" && cost === costs.at(-1), "stopping");
  check(workers.size === workerCount, `${workers.size} workers`);
}

/** Long enough for helper threads to join, where there are any. */
async function threads() {
  const data = await noise(150);
  const options = { objective: "errors", maxDepth: 3 };
  const [one, three] = [
    await solve(data, { ...options, threads: 1 }),
    await solve(data, { ...options, threads: 3 }),
  ];
  check(three.status === "optimal" && three.cost === one.cost, "threads");
}

async function methods(weather) {
  const solver = new Solver();
  const lits = solver.grid("x", 4).row();
  atMost(solver, lits, 2);
  check((await solver.solve({ assumptions: lits })).status === "unsatisfiable", "treesat/cnf");
  check((await evaluate(weather, { folds: 2 })).summary.length > 0, "evaluate");
  check((await fit(weather, { timeLimit: 1 })).tree, "fit");
  check(
    (await countTrees(weather, { maxDepth: 1, leafPenalty: 0.01, epsilon: 1 })).count > 1,
    "countTrees",
  );
  check((await fitRuleList(weather, { rulePenalty: 0.05 })).status === "optimal", "treesat/models");
  check((await curveSvg(await curve(weather, { maxDepth: 2 }))).includes("<svg"), "curve");
}

async function proving(weather) {
  const formula = await encodeText(weather, { maxSplits: 3 });
  const solver = new Solver();
  await readFormula(formula, solver);
  check((await solver.solve()).status === "unsatisfiable", "encoding");
  check((await decode(formula, { text: "s UNSATISFIABLE" })).status === "infeasible", "decoding");
  for (const engine of ["sat", "search"]) {
    const { certificate } = await solve(weather, { engine, certificate: true });
    check((await verify(certificate, weather)).status === "optimal", `verifying ${engine}`);
  }
}

async function refusals(weather) {
  const attempts = [
    () => readDataset("weather.csv"),
    () => readDataset("-"),
    () => readTree("tree.json"),
    () => encode(weather, "weather.wcnf"),
    () => solve(weather, { solver: "kissat" }),
    () => solve(weather, { solverCommand: "kissat" }),
    () => solve(weather, { encoding: "./mine.js" }),
  ];
  for (const attempt of attempts) {
    const error = await Promise.resolve()
      .then(attempt)
      .catch((thrown) => thrown);
    check(error instanceof InputError && /a browser/.test(error.message), `${attempt}: ${error}`);
  }
}

async function main() {
  const weather = await reading();
  await solving(weather);
  await stopping();
  await threads();
  await methods(weather);
  await proving(weather);
  if (inBrowser) await refusals(weather);
}

main().then(
  () => console.log("PASSED"),
  (error) => console.log(`FAILED: ${error.stack}`),
);
