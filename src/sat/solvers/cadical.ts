import { Cadical, type CadicalModule, createModule, type SolverOptions } from "cadical-wasm";
import { OutOfMemory } from "../../support/scoreboard.js";
import type { Lit } from "../cnf/literal.js";
import type { SatSolver, Verdict } from "./solver.js";

/** Variable addition would take numbers that the formula's allocator hands out later. */
const OPTIONS: SolverOptions = { quiet: true, factor: false, lucky: false, phase: false };

let shared: Promise<CadicalModule> | undefined;

/** CaDiCaL 3 in WebAssembly, with a heap that grows. */
export class CadicalSolver implements SatSolver {
  readonly name = "cadical";
  private broken = false;

  private constructor(private readonly native: Cadical) {}

  static async create(seed: number): Promise<CadicalSolver> {
    shared ??= createModule({ print() {}, printErr() {} });
    return new CadicalSolver(new Cadical(await shared, { ...OPTIONS, seed: seed % 2e9 }));
  }

  add(clause: readonly Lit[]): void {
    try {
      this.native.addClause(clause);
    } catch (thrown) {
      throw this.translated(thrown);
    }
  }

  async solve(variables: number, assumptions: readonly Lit[]): Promise<Verdict> {
    try {
      const status = this.native.solve({ assumptions });
      if (status === "unknown") throw new Error("CaDiCaL gave up although it has no limit");
      if (status === "unsatisfiable") {
        return { satisfiable: false, core: assumptions.filter((lit) => this.native.failed(lit)) };
      }
      const values = new Uint8Array(variables + 1);
      const known = Math.min(variables, this.native.vars());
      for (let variable = 1; variable <= known; variable++) {
        values[variable] = this.native.value(variable) ? 1 : 0;
      }
      return { satisfiable: true, values };
    } catch (thrown) {
      throw this.translated(thrown);
    }
  }

  dispose(): void {
    if (!this.broken) this.native.dispose();
  }

  /** A failed allocation aborts the module, which is then of no further use. */
  private translated(thrown: unknown): unknown {
    if (thrown instanceof Error && thrown.name !== "RuntimeError") return thrown;
    this.broken = true;
    shared = undefined;
    return new OutOfMemory("CaDiCaL's heap is full");
  }
}
