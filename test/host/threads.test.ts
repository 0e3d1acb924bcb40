import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { describe, expect, it, vi } from "vitest";
import { Mailbox } from "../../src/host/browser/threads/mailbox.js";
import { returnThread, takeHelperThread, takeThreads } from "../../src/host/threads/pool.js";
import { readDataset, solve } from "../../src/index.js";

const LIMIT = Math.max(4, 2 * availableParallelism());
const never = new AbortController().signal;
const giveBack = (threads) => {
  for (const thread of threads) returnThread(thread, true);
};
const isWaiting = (claim) =>
  Promise.race([claim.then(() => false), new Promise((done) => setTimeout(done, 20, true))]);

describe("the pool of threads", () => {
  it("makes claims wait for room, in the order in which they came", async () => {
    const held = await takeThreads(LIMIT, never);
    const [pair, single] = [takeThreads(2, never), takeThreads(1, never)];
    giveBack(held.splice(0, 1));
    expect([await isWaiting(pair), await isWaiting(single)]).toEqual([true, true]);
    giveBack(held.splice(0, 1));
    expect([await isWaiting(pair), await isWaiting(single)]).toEqual([false, true]);
    giveBack([...held, ...(await pair)]);
    giveBack(await single);
  });

  it("lets the next claim through when one is withdrawn", async () => {
    const held = await takeThreads(LIMIT - 1, never);
    const stop = new AbortController();
    const [large, small] = [takeThreads(LIMIT + 1, stop.signal), takeThreads(1, never)];
    stop.abort();
    expect(await large).toEqual([]);
    giveBack([...held, ...(await small)]);
  });

  it("starts a helper only on a free core", async () => {
    const held = await takeThreads(availableParallelism(), never);
    const helper = takeHelperThread(1, never);
    expect(await isWaiting(helper)).toBe(true);
    giveBack(held);
    giveBack(await helper);
  });

  it("keeps the time limit of a call that never gets a thread", async () => {
    const iris = await readDataset("instances/iris.csv");
    const held = await takeThreads(LIMIT, never);
    const outcome = await solve(iris, { timeLimit: 0.2 });
    giveBack(held);
    expect(outcome).toMatchObject({ status: "feasible", reason: "timeout" });
  });

  it("serves many calls at once with a few threads", async () => {
    const weather = await readDataset("instances/weather.csv");
    const ordered = vi.spyOn(Worker.prototype, "postMessage");
    const ended = vi.spyOn(Worker.prototype, "terminate");
    const options = { engine: "search", threads: 1 };
    const calls = Array.from({ length: 5 * LIMIT }, () => solve(weather, options));
    const costs = (await Promise.all(calls)).map(({ cost }) => cost);
    expect(costs).toEqual(calls.map(() => 4));
    // A thread that is slow to stop is ended and replaced.
    const kept = [...new Set(ordered.mock.contexts)].filter(
      (worker) => !ended.mock.contexts.includes(worker),
    );
    vi.restoreAllMocks();
    expect(kept.length).toBeGreaterThan(0);
    expect(kept.length).toBeLessThanOrEqual(LIMIT);
  });
});

describe("the mailbox of a busy browser worker", () => {
  it("delivers the latest bound and solution, once", () => {
    const writer = new Mailbox();
    const reader = new Mailbox(writer.memory);
    const solution = { kind: "solution", solution: { value: { yes: [1, null] }, score: [3, 2] } };
    writer.put({ kind: "bound", bound: [1, 100_000] });
    writer.put(solution);
    writer.put({ kind: "bound", bound: [2, -Infinity] });
    expect(reader.take()).toEqual([{ kind: "bound", bound: [2, -Infinity] }, solution]);
    expect(reader.take()).toEqual([]);
  });

  it.each([new Map(), Int32Array.of(1), 1n, "x".repeat(2 ** 20)])(
    "drops a solution that it cannot carry whole (%#)",
    (value) => {
      const mailbox = new Mailbox();
      mailbox.put({ kind: "solution", solution: { value, score: [0, 0] } });
      expect(mailbox.take()).toEqual([]);
    },
  );
});
