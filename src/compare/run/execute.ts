import { spawn } from "../../host/processes.js";
import { peakMegabytesOf } from "./environment.js";
import { timerDelay, toMicroseconds } from "./protocol.js";

/** How long the output may stay open after the program ends, held by a process that it left. */
const DRAIN_MILLISECONDS = 200;

export interface Limits {
  readonly seconds: number;
  /** If given, the program gets SIGTERM at the limit, and this long to print what it has. */
  readonly graceSeconds?: number;
  /** At least this much of the end of the output is kept. */
  readonly characters: number;
}

export interface Execution {
  /** Standard output and standard error, as a terminal would show them. */
  output: string;
  /** Standard output alone. */
  printed: string;
  peakMegabytes?: number;
  cutShort?: "timeout" | "aborted";
  seconds: number;
  code: number | null;
  signal: string | null;
}

/** Runs another program. It joins this process's group, which the parent kills at the end. */
export function execute(
  path: string,
  args: readonly string[],
  { seconds, graceSeconds, characters }: Limits,
  stop: AbortSignal,
): Promise<Execution> {
  const execution: Execution = { output: "", printed: "", seconds: 0, code: null, signal: null };
  const started = performance.now();
  const child = spawn(path, args, { stdio: ["ignore", "pipe", "pipe"] });
  const hear = (where: "output" | "printed") => (text: string) => {
    const all = execution[where] + text;
    execution[where] = all.length > 2 * characters ? all.slice(-characters) : all;
  };
  const cut = (why: Execution["cutShort"], signal: NodeJS.Signals = "SIGKILL"): void => {
    execution.cutShort ??= why;
    child.kill(signal);
  };
  const timers = [
    setTimeout(() => cut("timeout", graceSeconds ? "SIGTERM" : "SIGKILL"), timerDelay(seconds)),
    setTimeout(() => cut("timeout"), timerDelay(seconds + (graceSeconds ?? 0))),
    setInterval(() => {
      execution.peakMegabytes = peakMegabytesOf(child.pid) ?? execution.peakMegabytes;
    }, 20),
  ];
  stop.addEventListener("abort", () => cut("aborted"));
  if (stop.aborted) cut("aborted");
  child.stdout.setEncoding("utf8").on("data", hear("output")).on("data", hear("printed"));
  child.stderr.setEncoding("utf8").on("data", hear("output"));
  return new Promise((resolve) => {
    child.on("error", (error) => hear("output")(error.message));
    child.on("close", () => resolve(execution));
    child.on("exit", (code, signal) => {
      const elapsed = toMicroseconds((performance.now() - started) / 1000);
      Object.assign(execution, { code, signal, seconds: elapsed });
      if (stop.aborted) execution.cutShort ??= "aborted";
      for (const timer of timers) clearTimeout(timer);
      setTimeout(resolve, DRAIN_MILLISECONDS, execution);
    });
  });
}
