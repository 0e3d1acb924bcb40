import type { Dataset } from "../../data/dataset.js";
import { readDatasetFor } from "../../data/read.js";
import { ENCODING_OPTIONS } from "../../engines/sat/options.js";
import { thisProcess } from "../../host/processes.js";
import { prepareTask } from "../../problem/task.js";
import type { Progress, SolveOptions } from "../../run/options.js";
import { solve } from "../../run/solve.js";
import { warmUp } from "../../run/warm-up.js";
import { InfeasibleError, InputError, VerificationError } from "../../support/errors.js";
import { pickOptions } from "../../support/option-table.js";
import { isEncodingFault } from "../checks.js";
import type { PlannedRun } from "../plan/plan.js";
import type { RunResult } from "../record.js";
import { peakMegabytesOf } from "./environment.js";
import { type Send, timerDelay, toMicroseconds } from "./protocol.js";

/** Solves or counts with treesat, in this process. */
export async function runOwn(run: PlannedRun, send: Send, stop: AbortSignal): Promise<RunResult> {
  const result = await new OwnRun(run, send, stop).perform();
  const { maxRSS, userCPUTime, systemCPUTime } = thisProcess.resourceUsage();
  // On Linux, maxRSS starts at the parent's size.
  const peakMegabytes = peakMegabytesOf(thisProcess.pid) ?? Math.round(maxRSS / 1024);
  return { ...result, cpuSeconds: (userCPUTime + systemCPUTime) / 1e6, peakMegabytes };
}

class OwnRun {
  private stage: "options" | "data" | "planning" | "solving" = "options";
  private dataset?: Dataset;
  private started?: number;

  constructor(
    private readonly run: PlannedRun,
    private readonly send: Send,
    private readonly signal: AbortSignal,
  ) {}

  async perform(): Promise<RunResult> {
    try {
      return await (this.run.spec.mode === "count" ? this.count() : this.solve());
    } catch (error) {
      const message = error instanceof Error ? error.message : String(error);
      return { ...this.verdictOn(error), message, seconds: this.seconds };
    }
  }

  private get seconds(): number {
    return this.started === undefined ? 0 : (performance.now() - this.started) / 1000;
  }

  private async read(): Promise<Dataset> {
    this.stage = "data";
    const { problem, dataOptions } = this.run.spec;
    const label = problem.loss === "squared" ? "number" : "class";
    this.dataset = await readDatasetFor({ label }, this.run.dataFile, dataOptions);
    this.send({ kind: "started" });
    this.stage = "planning";
    this.started = performance.now();
    return this.dataset;
  }

  private async solve(): Promise<RunResult> {
    const { problem, options: settings, seed, timeLimit } = this.run.spec;
    const options: SolveOptions = { ...problem, threads: 1, ...settings, seed, timeLimit };
    warmUp(options);
    const onProgress = ({ seconds, cost, lowerBound, statistics }: Progress): void => {
      this.stage = "solving";
      const point = [toMicroseconds(seconds), cost ?? null, lowerBound] as const;
      this.send({ kind: "progress", point, statistics });
    };
    const outcome = await solve(await this.read(), { ...options, signal: this.signal, onProgress });
    const { objective: _objective, notes, ...figures } = outcome;
    const message = notes.join(" ") || undefined;
    if (!("tree" in figures)) return { ...figures, message };
    const { tree: _tree, nodes: _nodes, ...rest } = figures;
    return { ...rest, message };
  }

  private async count(): Promise<RunResult> {
    const { problem, options, timeLimit } = this.run.spec;
    if (options.engine === "search") throw new InputError("the search engine builds no formula");
    const { countFormula } = await import("../../run/export/encode.js");
    const dataset = await this.read();
    const limit = AbortSignal.timeout(Math.ceil(timerDelay(timeLimit)));
    const signal = AbortSignal.any([this.signal, limit]);
    // The search for better bounds is timed, so sizes would differ from one run to the next.
    const asked = { ...problem, ...pickOptions(ENCODING_OPTIONS, options), presolve: false };
    try {
      const { families, ...statistics } = await countFormula(dataset, { ...asked, signal });
      return { status: "counted", seconds: this.seconds, statistics, families };
    } catch (error) {
      if (!signal.aborted) throw error;
      const reason = limit.aborted ? "timeout" : "aborted";
      return { status: "unknown", reason, seconds: this.seconds };
    }
  }

  /** An engine or encoding refuses before the first bound. Complaints after it are failures. */
  private verdictOn(error: unknown): Pick<RunResult, "status" | "reason"> {
    if (error instanceof InfeasibleError) return { status: "infeasible" };
    if (error instanceof VerificationError) return { status: "failed", reason: "verification" };
    if (!(error instanceof InputError) || isEncodingFault(error) || this.stage === "solving") {
      return { status: "failed", reason: "crash" };
    }
    const isRefusal = this.stage === "options" || this.problemFitsData();
    return isRefusal ? { status: "unsupported" } : { status: "failed", reason: "input" };
  }

  private problemFitsData(): boolean {
    try {
      return Boolean(this.dataset && prepareTask(this.dataset, this.run.spec.problem));
    } catch {
      return false;
    }
  }
}
