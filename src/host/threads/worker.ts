// The entry point of a pooled thread: runs one job at a time against a linked scoreboard.
import { pathToFileURL } from "node:url";
import { parentPort, receiveMessageOnPort } from "node:worker_threads";
import type { Job } from "../../support/job.js";
import { Scoreboard, Stopped } from "../../support/scoreboard.js";
import { builtPath } from "../built.js";
import type { Assignment, Failure, Report } from "./messages.js";

async function perform({ module, input, known, port, stop }: Assignment<unknown>): Promise<void> {
  const send = (report: Report<unknown>): void => port.postMessage(report);
  const board = new Scoreboard<unknown>();
  for (const news of known) board.absorb(news);
  board.link = {
    publish: send,
    poll() {
      for (let mail = receiveMessageOnPort(port); mail; mail = receiveMessageOnPort(port)) {
        board.absorb(mail.message);
      }
      if (Atomics.load(stop, 0) === 1) throw new Stopped();
    },
  };
  let failure: Failure | undefined;
  try {
    const { job }: { job: Job<unknown, unknown> } = await load(module);
    await job(input, board);
  } catch (thrown) {
    const { name, message, stack } = thrown instanceof Error ? thrown : new Error(String(thrown));
    if (!(thrown instanceof Stopped)) failure = { name, message, stack };
  }
  send({ kind: "finished", failure });
}

const load = (module: string) => import(pathToFileURL(builtPath(module)).href);

parentPort?.on("message", (message: Assignment<unknown> | { preload: string }) => {
  // A module that fails to load fails again, with a report, when its job is assigned.
  if ("preload" in message) load(message.preload).catch(() => {});
  else void perform(message);
});
