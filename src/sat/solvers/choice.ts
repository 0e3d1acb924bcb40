import { InputError } from "../../support/errors.js";
import type { MaxSatAlgorithm } from "./algorithms.js";
import { EMBEDDED_SOLVERS, type EmbeddedSolver, isEmbedded } from "./embedded.js";
import type { SolverCommand } from "./external/command.js";
import { PRESETS, type PresetName } from "./external/presets.js";
import type { SolverFactory } from "./solver.js";

/** Editors offer the known names. Any text is accepted, and checked when the program runs. */
export type SolverName = EmbeddedSolver | PresetName | (string & {});

export interface SolverRequest {
  readonly solver?: SolverName;
  readonly solverCommand?: string | readonly string[];
  readonly maxsat?: MaxSatAlgorithm;
}

export type SolverChoice =
  | { readonly kind: "embedded"; readonly name: EmbeddedSolver }
  | {
      readonly kind: "external";
      readonly name: string;
      /** Its solvers end their processes, and throw `Stopped`, soon after `stop` fires. */
      factory(stop: AbortSignal): SolverFactory;
    };

/** Resolves the solver options, and refuses combinations that cannot be honoured. */
export async function chooseSolver({
  solver,
  solverCommand,
  maxsat,
}: SolverRequest): Promise<SolverChoice> {
  if (solver !== undefined && solverCommand !== undefined) {
    throw new InputError("give either --solver or --solver-command, not both");
  }
  const name = solver ?? "auto";
  if (solverCommand === undefined && isEmbedded(name)) {
    return { kind: "embedded", name: maxsat === "oll" && name === "auto" ? "cadical" : name };
  }
  const command = await externalCommand(name, solverCommand);
  if (maxsat !== undefined && command.dialect !== "cnf") {
    throw new InputError(`--maxsat does not apply to ${command.name}, which has its own algorithm`);
  }
  if (maxsat === "oll") {
    throw new InputError(
      "--maxsat oll needs cores, which an external SAT solver does not give; use --solver cadical",
    );
  }
  const { externalSolvers } = await import("./external/solver.js");
  return {
    kind: "external",
    name: command.name,
    factory: (stop) => externalSolvers(command, stop),
  };
}

export async function externalCommand(
  name: string,
  given: SolverRequest["solverCommand"],
): Promise<SolverCommand> {
  const { customCommand, presetCommand } = await import("./external/command.js");
  if (given !== undefined) return customCommand(given);
  const preset = PRESETS.get(name.toLowerCase());
  if (preset) return presetCommand(name.toLowerCase(), preset);
  const names = [...EMBEDDED_SOLVERS, ...PRESETS.keys()].join(", ");
  throw new InputError(
    `--solver must be one of ${names}, not "${name}"; for any other, use --solver-command`,
  );
}
