import { spawn } from "../../host/processes.js";
import type { Program } from "../experiment.js";
import type { PlannedRun } from "../plan/plan.js";
import { argumentsOf } from "../plan/program.js";
import type { RunResult } from "../record.js";
import { peakMegabytesOf } from "./environment.js";
import { crashOf, type Send, timerDelay, toMicroseconds } from "./protocol.js";

const KEPT_CHARACTERS = 4 << 20;
/** How long the output may stay open after the program ends, held by a process that it left. */
const DRAIN_MILLISECONDS = 200;

interface Execution {
  output: string;
  peakMegabytes?: number;
  cutShort?: "timeout" | "aborted";
  seconds: number;
  code: number | null;
  signal: string | null;
}

/** Runs another program. It joins this process's group, which the parent kills at the end. */
export async function runProgram(
  run: PlannedRun,
  program: Program,
  send: Send,
  stop: AbortSignal,
): Promise<RunResult> {
  send({ kind: "started" });
  const execution = await execute(run, argumentsOf(program, run.spec, run.dataFile), stop);
  const { peakMegabytes } = execution;
  const seconds = toMicroseconds(execution.seconds);
  const verdict = verdictOn(program, execution);
  if (verdict.cost !== undefined) {
    const point = [seconds, verdict.cost, verdict.lowerBound ?? 0] as const;
    send({ kind: "progress", point, statistics: {} });
  }
  return { ...verdict, seconds, wallSeconds: seconds, peakMegabytes };
}

function execute(run: PlannedRun, args: string[], stop: AbortSignal): Promise<Execution> {
  const execution: Execution = { output: "", seconds: 0, code: null, signal: null };
  const started = performance.now();
  const child = spawn(run.executable ?? "", args, { stdio: ["ignore", "pipe", "pipe"] });
  const hear = (text: string): void => {
    execution.output += text;
    if (execution.output.length > 2 * KEPT_CHARACTERS) {
      execution.output = execution.output.slice(-KEPT_CHARACTERS);
    }
  };
  const cut = (why: Execution["cutShort"]): void => {
    execution.cutShort ??= why;
    child.kill("SIGKILL");
  };
  const limit = setTimeout(() => cut("timeout"), timerDelay(run.spec.timeLimit));
  const gauge = setInterval(() => {
    execution.peakMegabytes = peakMegabytesOf(child.pid) ?? execution.peakMegabytes;
  }, 20);
  stop.addEventListener("abort", () => cut("aborted"));
  if (stop.aborted) cut("aborted");
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding("utf8").on("data", hear);
  return new Promise((resolve) => {
    child.on("error", (error) => hear(error.message));
    child.on("close", () => resolve(execution));
    child.on("exit", (code, signal) => {
      Object.assign(execution, { code, signal, seconds: (performance.now() - started) / 1000 });
      if (stop.aborted) execution.cutShort ??= "aborted";
      clearTimeout(limit);
      clearInterval(gauge);
      setTimeout(resolve, DRAIN_MILLISECONDS, execution);
    });
  });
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
