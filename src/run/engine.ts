import { SAT_OPTIONS } from "../engines/sat/options.js";
import { checkEngine, engineFor } from "../problem/engines.js";
import type { Task } from "../problem/task.js";
import { InputError } from "../support/errors.js";
import { flagOf, pickOptions } from "../support/option-table.js";
import type { SolveOptions } from "./options.js";

/** Which engine the options call for. Options of the other engine are refused. */
export function chooseEngine(options: SolveOptions): "sat" | "search" {
  const [satOption] = Object.keys(pickOptions(SAT_OPTIONS, options));
  if (options.engine === "search" && satOption) {
    throw new InputError(`${flagOf(satOption)} belongs to the SAT engine, not to --engine search`);
  }
  if (options.engine !== "sat" && !satOption) return "search";
  if (options.branching !== undefined) {
    throw new InputError("--branching belongs to --engine search, not to the SAT engine");
  }
  return "sat";
}

/** `auto` takes the search, which measures faster, unless only SAT can honour the task. */
export function engineForTask(task: Task, options: SolveOptions): "sat" | "search" {
  const free = (options.engine ?? "auto") === "auto" && options.branching === undefined;
  const engine = free && engineFor(task) === "sat" ? "sat" : chooseEngine(options);
  checkEngine(task, engine);
  return engine;
}
