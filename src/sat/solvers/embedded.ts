import { AutoSolver } from "./auto.js";
import { MiniSat } from "./minisat.js";
import type { SatSolver } from "./solver.js";

export const EMBEDDED_SOLVERS = ["auto", "minisat", "cadical"] as const;

export type EmbeddedSolver = (typeof EMBEDDED_SOLVERS)[number];

export const isEmbedded = (name: string): name is EmbeddedSolver =>
  EMBEDDED_SOLVERS.some((known) => known === name);

/** A solver that blocks the calling thread while it works. */
export async function embeddedSolver(name: EmbeddedSolver, seed = 0): Promise<SatSolver> {
  const cadical = async (): Promise<SatSolver> =>
    (await import("./cadical.js")).CadicalSolver.create(seed);
  if (name === "cadical") return cadical();
  return name === "auto" ? new AutoSolver(new MiniSat(), cadical) : new MiniSat();
}
