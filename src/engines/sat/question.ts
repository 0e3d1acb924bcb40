import type { Encoding, Question } from "../../../encodings/encoding.js";
import type { Task } from "../../problem/task.js";
import { InputError } from "../../support/errors.js";
import { flagOf } from "../../support/option-table.js";

/** The trees that one formula covers. */
export interface Frame {
  readonly depth: number;
  readonly splits: number;
}

/** Each limit is tightened by the other, and by the task's. */
export function frameWithin(task: Task, depthLimit: number, splitLimit: number): Frame {
  const most = Math.min(splitLimit, task.maxSplits);
  const depth = Math.min(depthLimit, task.maxDepth, most);
  return { depth, splits: Math.min(most, 2 ** depth - 1) };
}

/** Whether a formula over `frame` has to count splits to honour the user's limit on them. */
export const splitLimitBites = (task: Task, frame: Frame): boolean =>
  (task.problem.maxSplits ?? Infinity) < 2 ** frame.depth - 1;

export function questionOf(
  task: Task,
  options: Question["options"],
  frame: Frame,
  counts: Pick<Question, "countSplits" | "countLevels">,
): Question {
  return { instance: task.instance, objective: task.objective, ...frame, ...counts, options, task };
}

/** Refuses what the encoding cannot honour, and returns its options with their defaults. */
export function checkSupport(
  encoding: Encoding,
  { objective, problem, demands, maxDepth }: Task,
  given: Question["options"] = {},
): Question["options"] {
  const refuse = (what: string): never => {
    throw new InputError(`the ${encoding.name} encoding ${what}`);
  };
  if (!encoding.objectives.includes(objective)) {
    refuse(`cannot minimise ${objective}; it serves --objective ${encoding.objectives.join(", ")}`);
  }
  if (!encoding.limitsDepth && (problem.maxDepth !== undefined || objective.startsWith("depth"))) {
    refuse("cannot limit depth, so it cannot honour --max-depth or a depth objective");
  }
  const sizeIsTheFrame = objective !== "errors" && encoding.growth === "splits";
  const needsCount = objective !== "depth" || (problem.maxSplits ?? Infinity) < 2 ** maxDepth - 1;
  if (needsCount && !encoding.countsSplits && !sizeIsTheFrame) {
    refuse(
      `cannot count splits, so it cannot honour ${objective === "depth" ? "--max-splits" : `--objective ${objective}`}`,
    );
  }
  const unsupported = demands.filter((key) => !encoding.demands?.includes(key));
  if (unsupported.length > 0) refuse(`cannot honour ${unsupported.map(flagOf).join(", ")}`);

  const declared = new Map(Object.entries(encoding.options ?? {}));
  for (const [key, value] of Object.entries(given)) {
    const values = declared.get(key);
    if (!values)
      refuse(`has no option "${key}"; it has ${[...declared.keys()].join(", ") || "none"}`);
    else if (!values.includes(value)) refuse(`takes ${key}=${values.join("|")}, not "${value}"`);
  }
  return { ...Object.fromEntries([...declared].map(([key, [first]]) => [key, first])), ...given };
}

/** Says how large a formula would be, for a refusal. */
export function describeSize(
  encoding: Encoding,
  frame: Frame,
  literals: number,
  bytes: number,
): string {
  const rounded = (value: number): string =>
    value < 1e15 ? Number(value.toPrecision(2)).toLocaleString("en-US") : value.toExponential(0);
  return (
    `the ${encoding.name} formula for depth ${frame.depth} and ${frame.splits} splits would have ` +
    `about ${rounded(literals)} literals (${rounded(bytes / 1e9)} GB)`
  );
}
