import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { binaryTests } from "../../../encodings/parts/binary-tests.js";
import { selectRows } from "../../../src/data/dataset.js";
import { predict, readDataset } from "../../../src/index.js";
import { diverse } from "../../../src/methods/diverse/diverse.js";
import { holdOutSplit } from "../../../src/methods/evaluate/splits.js";
import { bruteForceScore } from "../../../src/problem/brute-force.js";
import { splitCount } from "../../../src/problem/rank-tree.js";
import { candidateOf } from "../../../src/problem/score.js";
import { prepareTask } from "../../../src/problem/task.js";
import { toTree } from "../../../src/problem/to-tree.js";
import { instance, runCli, scratchFolder } from "../../support/cli.js";
import { smallDatasets, smallProblems } from "../../support/datasets.js";

function* treesOfSize(tests, splits) {
  if (splits === 0) yield { label: 0 };
  for (let yesSplits = 0; yesSplits < splits; yesSplits++) {
    for (const yes of treesOfSize(tests, yesSplits)) {
      for (const no of treesOfSize(tests, splits - 1 - yesSplits)) {
        for (const test of tests) yield { ...test, yes, no };
      }
    }
  }
}

/** Every optimal tree, by trying all that have the optimal number of splits. */
function allOptima(dataset, task, splits) {
  const best = String(bruteForceScore(task));
  return [...treesOfSize(binaryTests(task.instance), splits)]
    .map((tree) => candidateOf(task, tree))
    .filter((each) => String(each?.score) === best && splitCount(each.value) === splits)
    .map(({ value }) => toTree(dataset, task.instance, value));
}

const spelled = (trees) => trees.map(({ root }) => JSON.stringify(root)).sort();

/** The tests, each with its node's place in breadth-first order, where no precedes yes. */
function placedTests({ root }) {
  const queue = [root];
  for (const node of queue) if (node.kind === "split") queue.push(node.no, node.yes);
  return queue.flatMap(({ test }, at) => (test ? [`${at} ${JSON.stringify(test)}`] : []));
}

function overlap(tree, earlier) {
  const own = placedTests(tree);
  return earlier.flatMap(placedTests).filter((test) => own.includes(test)).length;
}

describe("diverse", () => {
  it.each(["size", "depth-size", "errors"])(
    "lists every optimum for %s once, each as far from the earlier ones as any",
    async (objective) => {
      const cases = fc
        .tuple(
          smallDatasets({ rows: 7, conflicts: objective === "errors" }),
          smallProblems(objective),
        )
        .filter(([dataset, problem]) => {
          const task = prepareTask(dataset, problem);
          const splits = bruteForceScore(task)?.[objective === "size" ? 0 : 1];
          return splits >= 2 && splits <= 3 && binaryTests(task.instance).length <= 6;
        });
      await fc.assert(
        fc.asyncProperty(cases, async ([dataset, problem]) => {
          const options = { ...problem, selection: 0, count: 1000, engine: "sat" };
          const outcome = await diverse(dataset, options);
          const listed = outcome.trees.map(({ tree }) => tree);
          expect(outcome).toMatchObject({ status: "optimal", exhausted: true });
          expect(outcome.trees.every(({ proven }) => proven)).toBe(true);
          const expected = allOptima(dataset, prepareTask(dataset, problem), outcome.splits);
          expect(spelled(listed)).toEqual(spelled(expected));
          for (const at of listed.keys()) {
            const overlaps = listed.slice(at).map((tree) => overlap(tree, listed.slice(0, at)));
            expect(overlaps[0]).toBe(Math.min(...overlaps));
          }
        }),
        { numRuns: 8 },
      );
    },
  );

  it("selects within delta of the best accuracy on the seed's held-out rows", async () => {
    const iris = await readDataset(instance("iris"));
    const heldOut = selectRows(iris, holdOutSplit(iris, 0.9, 1).test);
    const options = { selection: 0.9, seed: 1, count: 8, engine: "sat" };
    const [strict, loose] = [
      await diverse(iris, options),
      await diverse(iris, { ...options, delta: 1 }),
    ];
    const accuracies = strict.trees.map(({ tree }) => {
      const isRight = (label, row) => label === iris.classes[heldOut.labels[row]];
      return predict(tree, heldOut).filter(isRight).length / 135;
    });
    const best = Math.max(...accuracies);
    expect(Math.min(...accuracies)).toBeLessThan(best);
    expect(strict.trees.map(({ accuracy, selected }) => [accuracy, selected])).toEqual(
      accuracies.map((accuracy) => [accuracy, accuracy === best]),
    );
    expect(strict.trees.filter(({ picked }) => picked)).toMatchObject([
      { accuracy: best, tree: strict.tree },
    ]);
    expect(strict).toMatchObject({ exhausted: false, trees: { length: 8 } });
    expect(loose.trees).toMatchObject(strict.trees.map(({ tree }) => ({ tree, selected: true })));
  });

  it("fills the list where it cannot prove every tree the most unlike", async () => {
    const { trees, stopped } = await diverse(await readDataset(instance("iris")), {
      selection: 0,
      count: 5,
    });
    expect(stopped).toBeUndefined();
    expect(new Set(spelled(trees.map(({ tree }) => tree))).size).toBe(5);
    expect(new Set(trees.map(({ proven }) => proven))).toEqual(new Set([true, false]));
  });

  it("keeps a tree when it is stopped before or after the proof", async () => {
    const monk = await readDataset(instance("monk1"));
    expect(await diverse(monk, { objective: "errors", maxDepth: 2, timeLimit: 0 })).toMatchObject({
      status: "feasible",
      stopped: "timeout",
      trees: [{ picked: true }],
    });

    const controller = new AbortController();
    const onProgress = ({ cost, lowerBound }) => cost === lowerBound && controller.abort();
    const weather = await readDataset(instance("weather"));
    const options = { engine: "sat", selection: 0, signal: controller.signal, onProgress };
    expect(await diverse(weather, options)).toMatchObject({
      status: "optimal",
      nodes: 9,
      stopped: "aborted",
      exhausted: false,
      trees: [{ picked: true }],
    });
  });

  it.each([
    [{ objective: "depth" }, /depth-size/],
    [{ selection: 1 }, /--selection must be/],
    [{ selection: 0, delta: 0.1 }, /--delta needs/],
    [{ count: 0 }, /--count must be/],
  ])("refuses %o", async (options, message) => {
    await expect(diverse(await readDataset(instance("weather")), options)).rejects.toThrow(message);
  });

  it("prints the list, and saves the picked tree", () => {
    const cwd = scratchFolder({ "xor.csv": "a,b,y\n0,0,n\n0,1,p\n1,0,p\n1,1,n\n" });
    const args = ["diverse", "xor.csv", "--selection", "0", "--engine", "sat"];
    const { status, stdout } = runCli(args, { cwd });
    expect(status).toBe(0);
    expect(stdout).toMatch(/Tree 2\n.*2 listed, and no other is optimal\. Picked tree \d/s);
    const { tree, trees } = runCli([...args, "--json", "-o", "tree.json"], { cwd }).json();
    expect(trees).toHaveLength(2);
    expect(JSON.parse(readFileSync(join(cwd, "tree.json"), "utf8"))).toEqual(tree);
  });
});
