import type { Program } from "../experiment.js";
import type { PlannedRun } from "../plan/plan.js";
import { argumentsOf } from "../plan/program.js";
import type { RunResult } from "../record.js";
import { type Execution, execute } from "./execute.js";
import { crashOf, type Send } from "./protocol.js";

const KEPT_CHARACTERS = 4 << 20;

export async function runProgram(
  run: PlannedRun,
  program: Program,
  send: Send,
  stop: AbortSignal,
): Promise<RunResult> {
  send({ kind: "started" });
  const args = argumentsOf(program, run.spec, run.dataFile);
  const limits = { seconds: run.spec.timeLimit, characters: KEPT_CHARACTERS };
  const execution = await execute(run.executable ?? "", args, limits, stop);
  const { seconds, peakMegabytes } = execution;
  const verdict = verdictOn(program, execution);
  if (verdict.cost !== undefined) {
    const point = [seconds, verdict.cost, verdict.lowerBound ?? 0] as const;
    send({ kind: "progress", point, statistics: {} });
  }
  return { ...verdict, seconds, wallSeconds: seconds, peakMegabytes };
}

function verdictOn(
  program: Program,
  { output, cutShort, code, signal }: Execution,
): Omit<RunResult, "seconds"> {
  const says = (pattern: string): boolean => new RegExp(pattern, "m").test(output);
  const cost = costIn(output, program);
  if (cutShort) {
    // A line that the kill cut in two could show half a number.
    const best = costIn(output.slice(0, output.lastIndexOf("\n") + 1), program);
    return { status: best === undefined ? "unknown" : "feasible", reason: cutShort, cost: best };
  }
  if (!signal && program.infeasible && says(program.infeasible)) return { status: "infeasible" };
  if (code !== 0) return crashOf(code, signal, output);
  if (cost === undefined) {
    return { status: "failed", reason: "crash", message: `printed no cost like ${program.cost}` };
  }
  return program.optimal === undefined || says(program.optimal)
    ? { status: "optimal", cost, lowerBound: cost }
    : { status: "feasible", reason: "incomplete", cost };
}

function costIn(output: string, { cost, costUnit }: Program): number | undefined {
  const [, figure] = [...output.matchAll(new RegExp(cost, "gm"))].at(-1) ?? [];
  const value = Number.parseFloat(figure ?? "");
  if (!Number.isFinite(value)) return undefined;
  return costUnit === "nodes" ? (value - 1) / 2 : value;
}
