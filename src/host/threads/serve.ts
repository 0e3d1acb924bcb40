// What a thread does: one job or request at a time.
import type { Job } from "../../support/job.js";
import { Scoreboard, Stopped } from "../../support/scoreboard.js";
import { keepFlagsInErrors } from "../../support/wording.js";
import { failureOf, type Order, type Parent } from "./messages.js";
import { connectToParent } from "./parent.js";

/** A module has one of the two. */
interface Work {
  readonly job: Job<unknown, unknown>;
  answer(request: unknown): unknown;
}

export function serve(load: (module: string) => Promise<Work>): void {
  keepFlagsInErrors();
  const parent = connectToParent();
  parent.onOrder(async (order) => {
    try {
      const work = await load(order.module);
      if (order.kind === "preload") return;
      const reply = await (order.kind === "job"
        ? perform(work.job, order, parent)
        : work.answer(order.request));
      parent.report({ kind: "finished", reply });
    } catch (thrown) {
      // A module that fails to preload fails again, with a report, when it is needed.
      if (order.kind === "preload") return;
      const failure = thrown instanceof Stopped ? undefined : failureOf(thrown);
      parent.report({ kind: "finished", failure });
    }
  });
}

async function perform(
  job: Work["job"],
  { input, known, stop }: Order & { kind: "job" },
  parent: Parent,
): Promise<void> {
  const board = new Scoreboard<unknown>();
  for (const news of known) board.absorb(news);
  board.link = {
    publish: parent.report,
    poll() {
      for (const news of parent.news()) board.absorb(news);
      if (Atomics.load(stop, 0) === 1) throw new Stopped();
    },
  };
  try {
    await job(input, board);
  } finally {
    board.link = undefined;
  }
}
