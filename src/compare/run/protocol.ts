import type { Statistics } from "../../problem/outcome.js";
import type { RunResult, TracePoint } from "../record.js";

/** What a run's process tells its parent. The time limit counts from `started` to `checking`. */
export type Message =
  | { readonly kind: "started" | "checking" }
  | { readonly kind: "progress"; readonly point: TracePoint; readonly statistics: Statistics }
  | { readonly kind: "result"; readonly result: RunResult };

export type Send = (message: Message) => void;

/** A longer delay would make a timer fire at once. */
export const timerDelay = (seconds: number): number => Math.min(1000 * seconds, 2 ** 31 - 1);

export const toMicroseconds = (seconds: number): number => Math.round(seconds * 1e6) / 1e6;

/** The line of a program's last words that is most likely to say what went wrong. */
export function complaintIn(output: string): string {
  const lines = output.split("\n").filter((line) => line.trim() !== "");
  return (lines.findLast((line) => /error/i.test(line)) ?? lines.at(-1) ?? "").trim().slice(0, 300);
}

export function crashOf(
  code: number | null,
  signal: string | null,
  output: string,
): Pick<RunResult, "status" | "reason" | "message"> {
  const hint = signal === "SIGKILL" ? ", perhaps for lack of memory" : "";
  const ending = signal ? `ended by ${signal}${hint}` : `exited with ${code}`;
  const reason = /out of memory|bad_alloc|OutOfMemory/i.test(output) ? "memory" : "crash";
  const message = [ending, complaintIn(output)].filter(Boolean).join(": ");
  return { status: "failed", reason, message };
}
