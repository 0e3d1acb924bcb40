// The soundness of the checker of lemmas. It is fed directly, so no digest shields it.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { bruteForceScore } from "../../src/problem/brute-force.js";
import { prepareTask } from "../../src/problem/task.js";
import { range } from "../../src/support/numbers.js";
import { seededRandom } from "../../src/support/random.js";
import { conclude, LemmaChecker, Rejection } from "../../src/verify/lemmas.js";
import { fewestSplitsOracle, noisyDatasets, rowsOf } from "../engines/search/pure-support.js";
import { ROOT } from "../support/cli.js";
import { bitRows, smallDatasets, smallProblems } from "../support/datasets.js";
import { certified, partsOf } from "./support.js";

const RUNS = Number(process.env.TREESAT_TEST_RUNS ?? 1);
const encoder = new TextEncoder();

function accepts(checker, line) {
  try {
    checker.checkLine(encoder.encode(`${line}\n`), 0);
    return true;
  } catch (error) {
    if (error instanceof Rejection) return false;
    throw error;
  }
}

/** Gives the checker a line. If it takes the lemma, brute force must agree on the rows in its box. */
function auditor(dataset) {
  const checker = new LemmaChecker(dataset, { objective: "size" });
  const { instance } = prepareTask(dataset, {});
  const fewest = fewestSplitsOracle(instance);
  const corners = [];
  const offer = (line) => {
    if (!accepts(checker, line)) return false;
    const [name, ...cited] = line.split(" ").slice(1).map(Number);
    const rows = line[0] === "s" ? cited.slice(2).flatMap((premise) => corners[premise]) : cited;
    const spans = (ranks, row) =>
      rows.some((low) => ranks[low] <= ranks[row]) &&
      rows.some((high) => ranks[high] >= ranks[row]);
    corners[name] = rowsOf(instance).filter((row) =>
      instance.features.every(({ ranks }) => spans(ranks, row)),
    );
    if (checker.bounds[name] > fewest(corners[name], checker.depths[name])) {
      throw new Error(`a false lemma was accepted: ${line}`);
    }
    return true;
  };
  return { checker, offer };
}

/** Offers random lemmas, each split with the highest bound that is taken. */
function offerRandomly(checker, offer, rowCount, seed, count) {
  const random = seededRandom(seed);
  const below = (limit) => Math.floor(random() * limit);
  const some = (most, limit) =>
    range(1 + below(most))
      .map(() => below(limit))
      .join(" ");
  for (let step = 0; step < count; step++) {
    const name = checker.bounds.length;
    if (step % 2 === 0 || name === 0) {
      offer(`${random() < 0.7 ? "l" : "p"} ${name} ${below(rowCount)} ${some(3, rowCount)}`);
      continue;
    }
    const depth = random() < 0.5 ? 0 : 1 + below(4);
    const usable = range(name).filter(
      (at) => random() < 0.002 || checker.depths[at] >= (depth || Infinity) - 1,
    );
    const share = random();
    const premises = usable.filter(() => random() < share).join(" ");
    for (const bound of [0, 9, 8, 7, 6, 5, 4, 3, 2]) {
      if (offer(`s ${name} ${depth} ${bound} ${premises}`)) break;
    }
  }
}

describe("the checker of lemmas", () => {
  it("takes no random lemma that is false", () => {
    const seen = new Set();
    const property = fc.property(noisyDatasets, fc.nat(), (dataset, seed) => {
      const { checker, offer } = auditor(dataset);
      offerRandomly(checker, offer, dataset.labels.length, seed, 100);
      for (const bound of checker.bounds) seen.add(bound);
    });
    fc.assert(property, { numRuns: 25 * RUNS });
    expect([...seen]).toEqual(expect.arrayContaining([1, 2, 3, 4, Infinity]));
  });

  it("takes no false lemma from a real proof that is mutated, or applied to other labels", async () => {
    const counts = { taken: 0, refused: 0 };
    const problems = fc.constantFrom({}, { objective: "depth-size" }, { maxDepth: 4 });
    const property = fc.asyncProperty(
      noisyDatasets,
      problems,
      fc.nat(),
      async (dataset, problem, seed) => {
        const random = seededRandom(seed);
        const below = (limit) => Math.floor(random() * limit);
        const { lines } = partsOf((await certified(dataset, problem)).text);
        const relabelled = dataset.labels.with(below(dataset.labels.length), 0);
        for (const labels of [dataset.labels, relabelled]) {
          const { offer } = auditor({ ...dataset, labels });
          for (const line of lines.slice(0, 300)) {
            const words = line.split(" ");
            const at = 2 + below(words.length - 2);
            const mutants = [
              words.toSpliced(at, 1),
              words.with(at, Math.max(0, Number(words[at]) + below(5) - 2)),
              words.with(3, Number(words[3]) + 1),
              words.with(2, below(2) * (Number(words[2]) + 1)),
              words.with(3, 0),
            ];
            const taken = offer(mutants[below(mutants.length)].join(" "));
            counts[taken ? "taken" : "refused"]++;
            if (taken && random() < 0.1) continue;
            // Whatever takes its place keeps later names valid.
            const other = labels.findIndex((label) => label !== labels[0]);
            if (!offer(line)) offer(`l ${words[1]} 0 ${other}`);
          }
        }
      },
    );
    await fc.assert(property, { numRuns: 20 * RUNS });
    expect(Math.min(counts.taken, counts.refused)).toBeGreaterThan(300);
  });

  it.each(["size", "depth", "depth-size"])("never bounds %s above its optimum", (objective) => {
    let tight = 0;
    const datasets = smallDatasets({ rows: 9, conflicts: false });
    const property = fc.property(
      datasets,
      smallProblems(objective),
      fc.nat(),
      (dataset, problem, seed) => {
        const checker = new LemmaChecker(dataset, problem);
        offerRandomly(checker, (line) => accepts(checker, line), dataset.labels.length, seed, 60);
        const { lowerBound = Infinity } = conclude(checker, problem);
        const score = bruteForceScore(prepareTask(dataset, problem));
        const optimum = score?.[objective === "depth-size" ? 1 : 0] ?? Infinity;
        expect(lowerBound).toBeLessThanOrEqual(optimum);
        if (lowerBound === optimum && optimum > 1) tight++;
      },
    );
    fc.assert(property, { numRuns: 80 * RUNS });
    expect(tight).toBeGreaterThan(15);
  });

  it("proves the manual's example", () => {
    const page = readFileSync(join(ROOT, "docs/certificate-format.md"), "utf8");
    const checker = new LemmaChecker(bitRows("00:a 01:b 10:b 11:a"), { objective: "size" });
    for (const [, line] of page.matchAll(/^\| `([ls][ \d]+)` \|/gm)) {
      expect(accepts(checker, line)).toBe(true);
    }
    expect(conclude(checker, { objective: "size" })).toEqual({ status: "unknown", lowerBound: 3 });
  });

  it("has at most 300 lines, and imports nothing of the engines", () => {
    const source = readFileSync(join(ROOT, "src/verify/lemmas.ts"), "utf8");
    expect(source.trimEnd().split("\n").length).toBeLessThanOrEqual(300);
    const imported = [...source.matchAll(/^import (?!type).* from "(.*)";$/gm)].map(
      ([, path]) => path,
    );
    expect(imported).toEqual(["../data/dataset.js", "../data/test.js", "../tree/tree.js"]);
  });
});
