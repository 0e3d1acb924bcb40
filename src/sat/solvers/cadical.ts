import {
  Cadical,
  type CadicalModule,
  createModule,
  type SolverOptions,
} from "../../host/cadical.js";
import { sum } from "../../support/numbers.js";
import { OutOfMemory } from "../../support/scoreboard.js";
import type { Lit } from "../cnf/literal.js";
import type { SolverCounters } from "./counters.js";
import type { SatSolver, Verdict } from "./solver.js";

/** Variable addition would take numbers that the formula's allocator hands out later. */
const OPTIONS: SolverOptions = { quiet: true, factor: false, lucky: false, phase: false };

/**
 * Which 32-bit words of CaDiCaL's `Internal` hold its statistics, in the pinned cadical-wasm. The
 * package can only print them, which takes longer than many calls. A test compares the two.
 */
const STATISTICS = { conflicts: 888, decisions: 890, propagations: [898, 900, 902, 904] };

const MOST_CONFLICTS = 2 ** 31 - 1;

let shared: Promise<CadicalModule> | undefined;

/** CaDiCaL 3 in WebAssembly, with a heap that grows. */
export class CadicalSolver implements SatSolver {
  readonly name = "cadical";
  private broken = false;

  private constructor(
    private readonly module: CadicalModule,
    private readonly native: Cadical,
  ) {}

  static async create(seed: number): Promise<CadicalSolver> {
    shared ??= createModule({ print() {}, printErr() {} });
    const module = await shared;
    return new CadicalSolver(module, new Cadical(module, { ...OPTIONS, seed: seed % 2e9 }));
  }

  add(clause: readonly Lit[]): void {
    try {
      this.native.addClause(clause);
    } catch (thrown) {
      throw this.translated(thrown);
    }
  }

  async solve(variables: number, assumptions: readonly Lit[]): Promise<Verdict> {
    const verdict = await this.solveWithin(variables, assumptions, Infinity);
    if (!verdict) throw new Error("CaDiCaL gave up although it has no limit");
    return verdict;
  }

  async solveWithin(
    variables: number,
    assumptions: readonly Lit[],
    conflicts: number,
  ): Promise<Verdict | undefined> {
    const budget = conflicts === Infinity ? {} : { conflicts: Math.min(conflicts, MOST_CONFLICTS) };
    try {
      const status = this.native.solve({ assumptions, ...budget });
      if (status === "unknown") return undefined;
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

  counters(): SolverCounters {
    if (this.broken || this.native.disposed) return {};
    const heap = this.module.HEAP32;
    const wrapper = (this.native as unknown as { _ptr: number })._ptr;
    const internal = heap[(heap[(wrapper >>> 2) + 2] >>> 2) + 2] >>> 2;
    const at = (word: number): number =>
      (heap[internal + word] >>> 0) + 2 ** 32 * heap[internal + word + 1];
    return {
      conflicts: at(STATISTICS.conflicts),
      decisions: at(STATISTICS.decisions),
      propagations: sum(STATISTICS.propagations.map(at)),
    };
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
