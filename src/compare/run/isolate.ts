import { builtPath } from "../../host/built.js";
import { type ChildProcess, setTimeout as delay, fork, thisProcess } from "../../host/processes.js";
import type { Statistics } from "../../problem/outcome.js";
import type { PlannedRun } from "../plan/plan.js";
import type { RunResult, TracePoint } from "../record.js";
import { peakMegabytesOf } from "./environment.js";
import { crashOf, type Message, timerDelay, toMicroseconds } from "./protocol.js";

/** How long past its time limit a run may take to stop by itself. */
const OVERTIME_SECONDS = 2;
/** The time limit starts after the data is read, so reading has a limit of its own, as has checking. */
const READING_SECONDS = 600;
/** Between asking a process to end, so that it stops its solver, and killing it. */
const LAST_CALL_MILLISECONDS = 300;
/** A batch system signals every process of a job, and may reach a run before its parent. */
const SIGNAL_SPREAD_MILLISECONDS = 100;
const KEPT_CHARACTERS = 16_384;

type Traced = RunResult & { readonly trace: TracePoint[] };

/** Performs one run in a process group of its own. Undefined if `stop` cut it short. */
export async function runIsolated(run: PlannedRun, stop: AbortSignal): Promise<Traced | undefined> {
  if (run.refusal) return { status: "unsupported", message: run.refusal, seconds: 0, trace: [] };
  return new Isolation(run).finish(stop);
}

class Isolation {
  private readonly launched = performance.now();
  private readonly child: ChildProcess;
  private readonly trace: TracePoint[] = [];
  private started?: number;
  private timer?: NodeJS.Timeout;
  private overdue = false;
  private result?: RunResult;
  private statistics?: Statistics;
  private peakMegabytes?: number;
  private stderr = "";

  constructor(private readonly run: PlannedRun) {
    this.child = fork(builtPath("src/compare/run/child.js"), {
      cwd: run.folder,
      detached: thisProcess.platform !== "win32",
      execArgv: [],
      stdio: ["ignore", "ignore", "pipe", "ipc"],
    });
  }

  async finish(stop: AbortSignal): Promise<Traced | undefined> {
    const { child } = this;
    const terminate = (): void => this.terminate();
    stop.addEventListener("abort", terminate);
    this.allow(READING_SECONDS);
    const gauge = setInterval(() => {
      this.peakMegabytes = peakMegabytesOf(child.pid) ?? this.peakMegabytes;
    }, 250);
    child.stderr?.setEncoding("utf8").on("data", (text) => this.overhear(text));
    child.on("error", (error) => this.overhear(error.message));
    child.on("message", (message: Message) => this.hear(message));
    child.on("exit", () => this.signal("SIGKILL"));
    child.send?.(this.run);

    const [code, signal] = await new Promise<[number | null, string | null]>((resolve) =>
      child.on("close", (...ending) => resolve(ending)),
    );
    clearTimeout(this.timer);
    clearInterval(gauge);
    stop.removeEventListener("abort", terminate);
    const wallSeconds = secondsSince(this.launched);
    const result = this.result ?? this.salvage(code, signal);
    if (!this.result || result.status === "failed") {
      await delay(SIGNAL_SPREAD_MILLISECONDS);
      if (stop.aborted) return undefined;
    }
    return { wallSeconds, ...result, seconds: toMicroseconds(result.seconds), trace: this.trace };
  }

  private hear(message: Message): void {
    if (message.kind === "started") {
      this.started = performance.now();
      this.allow(this.run.spec.timeLimit + OVERTIME_SECONDS);
    } else if (message.kind === "checking") {
      this.allow(READING_SECONDS);
    } else if (message.kind === "progress") {
      this.statistics = message.statistics;
      extendTrace(this.trace, message.point);
    } else if (message.kind === "result" && message.result.reason !== "aborted") {
      this.result = message.result;
    }
  }

  private overhear(text: string): void {
    this.stderr = (this.stderr + text).slice(-KEPT_CHARACTERS);
  }

  private allow(seconds: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.overdue = true;
      this.terminate();
    }, timerDelay(seconds));
  }

  private terminate(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.signal("SIGKILL"), LAST_CALL_MILLISECONDS);
    this.signal("SIGTERM");
  }

  private signal(name: NodeJS.Signals): void {
    try {
      if (this.child.pid) thisProcess.kill(-this.child.pid, name);
    } catch {
      // The group is gone, or the system has none.
      this.child.kill(name);
    }
  }

  /** What is known of a run that gave no result. */
  private salvage(code: number | null, signal: string | null): RunResult {
    const [, cost, lowerBound] = this.trace.at(-1) ?? [];
    const { statistics, peakMegabytes } = this;
    const seconds = this.started === undefined ? 0 : secondsSince(this.started);
    const known = { cost: cost ?? undefined, lowerBound, seconds, peakMegabytes, statistics };
    if (!this.overdue) return { ...crashOf(code, signal, this.stderr), ...known };
    const status = known.cost === undefined ? "unknown" : "feasible";
    return { status, reason: "timeout", message: "killed, as it did not stop in time", ...known };
  }
}

const secondsSince = (start: number): number => toMicroseconds((performance.now() - start) / 1000);

/** Keeps about one point for each 1% of elapsed time, and always the latest. */
function extendTrace(trace: TracePoint[], point: TracePoint): void {
  const last = trace.at(-1);
  if (last && last[1] === point[1] && last[2] === point[2]) return;
  if (trace.length > 1 && point[0] < 1.01 * trace[trace.length - 2][0]) trace.pop();
  trace.push(point);
}
