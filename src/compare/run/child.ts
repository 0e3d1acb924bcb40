import { thisProcess } from "../../host/processes.js";
import { warmWorker } from "../../host/threads/pool.js";
import { keepFlagsInErrors } from "../../support/wording.js";
import type { PlannedRun } from "../plan/plan.js";
import type { RunResult } from "../record.js";
import type { Send } from "./protocol.js";

// The entry point of a run's process. It also stops when its parent dies, so nothing is orphaned.
keepFlagsInErrors();
const stop = new AbortController();
thisProcess.on("SIGTERM", () => stop.abort()).on("disconnect", () => stop.abort());

/** The callback takes the error of a closed channel, which would otherwise be thrown. */
const send: Send = (message) => thisProcess.send?.(message, () => {});

async function perform(run: PlannedRun): Promise<RunResult> {
  const { program, expected } = run.spec;
  if (expected !== undefined)
    return (await import("./formula-run.js")).runFormula(run, expected, send, stop.signal);
  if (program)
    return (await import("./program-run.js")).runProgram(run, program, send, stop.signal);
  // As in the solve command, the thread starts while the library loads.
  warmWorker();
  return (await import("./own-run.js")).runOwn(run, send, stop.signal);
}

thisProcess.once("message", async (run: PlannedRun) => {
  const result = await perform(run);
  thisProcess.send?.({ kind: "result", result }, (error: Error | null) => {
    // With the parent gone, nobody else will end what this group still runs.
    if (error && thisProcess.platform !== "win32") thisProcess.kill(-thisProcess.pid, "SIGKILL");
    thisProcess.exit();
  });
});
