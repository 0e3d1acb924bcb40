import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { complete } from "../../../src/engines/search/errors/search.js";
import { parsePolicy, policyOf } from "../../../src/engines/search/order/file.js";
import { randomNetwork, rowsOf } from "../../../src/engines/search/order/network.js";
import { logitsOf, splitOrder } from "../../../src/engines/search/order/order.js";
import { Learner } from "../../../src/methods/policy/learner.js";
import { creditSteps, logSoftmax, lossOf } from "../../../src/methods/policy/ppo.js";
import { finalReward, h3Terms, stepReward } from "../../../src/methods/policy/reward.js";
import { trainPolicy } from "../../../src/methods/policy/train.js";
import { bruteForceScore } from "../../../src/problem/brute-force.js";
import { prepareTask } from "../../../src/problem/task.js";
import { InputError } from "../../../src/support/errors.js";
import { indexOfMax, range } from "../../../src/support/numbers.js";
import { seededRandom } from "../../../src/support/random.js";
import { noisyDataset, runOf, tinyDatasets } from "../../engines/search/errors-support.js";
import { instance, ROOT, runCli, scratchFolder } from "../../support/cli.js";
import { bitRows, smallProblems } from "../../support/datasets.js";

const stored = () => JSON.parse(readFileSync(join(ROOT, "test/fixtures/policy-v1.json"), "utf8"));

const observationOf = (random, count) => ({
  candidates: range(count).map(() => range(6).map(random)),
  search: range(5).map(random),
});

describe("rewards", () => {
  const yardstick = { baseline: 1000, budget: 400, firstGap: 1 };
  const standing = { nodes: 100, gap: 0.5 };

  it("match the worked example of H3", () => {
    const expected = { difficulty: 0.61625, efficiency: 0.46053, pace: 0.80094, gap: 0.24492 };
    const terms = h3Terms(yardstick, standing);
    for (const [name, value] of Object.entries(expected)) expect(terms[name]).toBeCloseTo(value, 5);
    expect(stepReward("h3", yardstick, standing, standing)).toBeCloseTo(0.20894, 5);
  });

  it("charge for nodes under H1, and pay at most for three times the speed", () => {
    expect(stepReward("h1", yardstick, { nodes: 79, gap: 1 }, standing)).toBe(-Math.tanh(1));
    expect(finalReward("h1", yardstick, standing, true)).toBe(7);
    expect(finalReward("h3", yardstick, { nodes: 2000, gap: 0 }, true)).toBe(2.5);
    expect(finalReward("h1", yardstick, standing, false)).toBe(1.5 + 0.3 * Math.tanh(0.5));
  });
});

describe("PPO", () => {
  it("has gradients that match finite differences, clipped or not", () => {
    const random = seededRandom(3);
    const agent = {
      actor: randomNetwork([6, 5, 4], 5, random),
      critic: randomNetwork([11, 4], 5, random),
    };
    for (const row of [...rowsOf(agent.actor), ...rowsOf(agent.critic)]) {
      for (const at of row.keys()) row[at] += random() - 0.5;
    }
    const batch = [0.5, 0.95, 1.05, 2].flatMap((ratio) =>
      [-1.3, 0.7].map((advantage) => {
        const observation = observationOf(random, 4);
        const logChance = logSoftmax(logitsOf(agent.actor, observation))[2] - Math.log(ratio);
        return { observation, action: 2, logChance, advantage, payoff: 3 * random() };
      }),
    );
    const { gradient } = lossOf(agent, batch);
    for (const part of ["actor", "critic"]) {
      const slopes = rowsOf(gradient[part]);
      expect(Math.max(...slopes.flat().map(Math.abs))).toBeGreaterThan(1e-3);
      rowsOf(agent[part]).forEach((row, index) => {
        row.forEach((weight, at) => {
          const [above, below] = [1e-5, -1e-5].map((nudge) => {
            row[at] = weight + nudge;
            return lossOf(agent, batch).loss;
          });
          row[at] = weight;
          expect(slopes[index][at]).toBeCloseTo((above - below) / 2e-5, 8);
        });
      });
    }
  });

  it("credits each step with what follows it", () => {
    const [first, last] = creditSteps([1, 2], [0.5, 3]);
    expect(last).toEqual({ advantage: -1, payoff: 2 });
    expect(first.advantage).toBeCloseTo(1 + 0.97 * 3 - 0.5 - 0.97 * 0.92, 12);
    expect(first.payoff).toBeCloseTo(1 + 0.97 * 2, 12);
  });

  it("learns which candidate is rewarded", () => {
    const random = seededRandom(1);
    const learner = new Learner(random);
    const rewarded = ({ candidates }) => indexOfMax(candidates.map((inputs) => inputs[1]));
    const hitRate = () =>
      range(200)
        .map(() => observationOf(random, 4))
        .filter((each) => indexOfMax(logitsOf(learner.agent.actor, each)) === rewarded(each))
        .length / 200;
    expect(hitRate()).toBeLessThan(0.5);
    for (let episode = 0; episode < 80; episode++) {
      const decisions = range(32).map(() => learner.decide(observationOf(random, 4)));
      learner.learn(
        decisions,
        decisions.map(({ observation, action }) => Number(action === rewarded(observation))),
      );
    }
    expect(hitRate()).toBeGreaterThan(0.75);
  });
});

describe("a policy", () => {
  it("never changes an optimum", () => {
    fc.assert(
      fc.property(tinyDatasets, smallProblems("errors"), fc.nat(), (dataset, problem, seed) => {
        const task = prepareTask(dataset, problem);
        const run = runOf(task, {
          branching: policyOf(randomNetwork([6, 4], 5, seededRandom(seed))),
        });
        complete(run);
        expect([run.board.lowerBound, run.board.upperBound]).toEqual(
          Array(2).fill(bruteForceScore(task)),
        );
      }),
    );
  });

  it("sees only numbers from 0 to 1, and does change the work", () => {
    const dataset = noisyDataset({ rows: 200, widths: Array(12).fill(2) });
    const task = prepareTask(dataset, { objective: "errors", maxDepth: 4 });
    const seen = [];
    const counts = ["index", "random", "gini", stored()].map((branching) => {
      const inner = splitOrder(branching);
      const order = (candidates, observe) => {
        seen.push(...Object.values(observe()).flat(2));
        return inner(candidates, observe);
      };
      const run = runOf(task, {}, { order });
      complete(run);
      return run.board.statistics.work;
    });
    expect(new Set(counts).size).toBe(4);
    expect(seen.length).toBeGreaterThan(1000);
    expect(seen.filter((value) => !(value >= 0 && value <= 1))).toEqual([]);
  });

  it.each([
    [null, /p\.json: not a branching policy/],
    [{ ...stored(), version: 2 }, /needs a newer treesat/],
    [{ ...stored(), layers: [] }, /"layers" must be a list/],
    [{ ...stored(), layers: [null] }, /layers\[0\]\.gate must be a list of rows: 6/],
    [
      { ...stored(), layers: stored().layers.slice(0, 1) },
      /layers\[0\]\.weights must be a list of rows: 1 of/,
    ],
    [
      { ...stored(), layers: [{ ...stored().layers[0], weights: [[1, 2, 3, 4, 5, 6, "7"]] }] },
      /weights\[0\] must be 7 numbers/,
    ],
  ])("that is malformed is refused (%#)", (json, message) => {
    expect(() => parsePolicy(json, "p.json")).toThrow(InputError);
    expect(() => parsePolicy(json, "p.json")).toThrow(message);
  });
});

describe("training", () => {
  const datasets = [noisyDataset({ rows: 100, widths: Array(8).fill(2) })];

  it("gives one policy for one seed and reward", async () => {
    const policies = [];
    for (const options of [{}, {}, { seed: 1 }, { reward: "h3" }]) {
      policies.push(
        JSON.stringify((await trainPolicy(datasets, { episodes: 3, ...options })).policy),
      );
    }
    expect(policies.map((each) => policies.indexOf(each))).toEqual([0, 0, 2, 3]);
  });

  it("moves away from Gini order when the reward is a deep tree's errors", async () => {
    const noisy = [noisyDataset({ rows: 300, widths: Array(12).fill(4), noise: 0.8 })];
    const options = { reward: "errors", episodes: 6, maxDepth: 6, nodeBudget: 300 };
    const { policy } = await trainPolicy(noisy, options);
    const [gain, ...others] = parsePolicy(policy, "result").layers[0].weights[0];
    expect(gain).toBe(1);
    expect(others.some((weight) => weight !== 0)).toBe(true);
    await expect(trainPolicy(noisy, { ...options, maxDepth: 4 })).rejects.toThrow("5 or more");
  });

  it("keeps the policy so far when it is aborted", async () => {
    const controller = new AbortController();
    const options = {
      episodes: 1e9,
      signal: controller.signal,
      onProgress: () => controller.abort(),
    };
    const { reason, policy } = await trainPolicy(datasets, options);
    expect(reason).toBe("aborted");
    expect(parsePolicy(policy, "result")).toEqual(policy);
  });

  it("refuses what it cannot learn from", async () => {
    await expect(trainPolicy([])).rejects.toThrow(/one or more data sets/);
    await expect(trainPolicy(datasets, { maxDepth: 2 })).rejects.toThrow(/--max-depth must be/);
    await expect(trainPolicy([bitRows("0:0 1:1")], { episodes: 2 })).rejects.toThrow(
      /nothing to learn/,
    );
  });

  it("writes a policy from the command line, or exits with 4 and writes none", () => {
    const cwd = scratchFolder();
    const train = (...flags) =>
      runCli(["train-policy", instance("monk2"), instance("iris"), "-o", "p.json", ...flags], {
        cwd,
      });
    expect(train("--time-limit", "0").status).toBe(4);
    expect(existsSync(join(cwd, "p.json"))).toBe(false);
    expect(train("--episodes", "2", "--json").json()).toMatchObject({ episodes: 2 });
    expect(
      parsePolicy(JSON.parse(readFileSync(join(cwd, "p.json"), "utf8")), "p.json").layers,
    ).toHaveLength(2);
  });
});
