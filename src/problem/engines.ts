import { InputError } from "../support/errors.js";
import { flagOf } from "../support/option-table.js";
import { WHOLE_TREE_DEMANDS } from "./constraints/whole-tree/options.js";
import type { Task } from "./task.js";

type Engine = "sat" | "search";

/** The options of a task that an engine cannot honour, as the user would write them. */
function obstacles({ demands, problem, instance }: Task, engine: Engine): string[] {
  if (engine === "search") {
    const spanning = demands.filter((key) => WHOLE_TREE_DEMANDS.includes(key));
    if (spanning.length > 0) return spanning.map(flagOf);
    const budget = demands.find((key) => key === "shiftBudget" || key === "robustness");
    const others = demands.filter((key) => key !== budget).map(flagOf);
    return budget && others.length > 0 ? [`${flagOf(budget)} with ${others.join(", ")}`] : [];
  }
  // None of these is linear in the class counts.
  const manyClassEntropy = demands.includes("minEntropy") && instance.classCount !== 2;
  return [
    ...(demands.includes("loss") ? ["--loss squared"] : []),
    ...(problem.score ? [`--score ${problem.score}`] : []),
    ...(manyClassEntropy ? ["--min-entropy unless there are two classes"] : []),
  ];
}

/** Which engine can honour a task's costs and constraints. */
export function engineFor(task: Task): Engine | "either" {
  if (obstacles(task, "sat").length > 0) return "search";
  return obstacles(task, "search").length > 0 ? "sat" : "either";
}

/** Refuses, by name, what the engine cannot honour. */
export function checkEngine(task: Task, engine: Engine): void {
  const flags = obstacles(task, engine).join(" or ");
  if (flags === "") return;
  const [name, other] = engine === "sat" ? ["SAT", "search" as const] : ["search", "sat" as const];
  const [clash] = obstacles(task, other);
  if (clash) throw new InputError(`${flags} cannot be combined with ${clash}`);
  throw new InputError(`the ${name} engine cannot honour ${flags}; use --engine ${other}`);
}
