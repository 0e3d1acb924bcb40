import { instantiateKernel, type WasmMemory, wasmMemory } from "../../host/wasm.js";
import { OutOfMemory } from "../../support/scoreboard.js";
import type { Lit } from "../cnf/literal.js";
import type { SatSolver, Verdict } from "./solver.js";

/** The MiniSat of `logic-solver`, as scripts/build-minisat.js translates it. */
interface Native {
  readonly heapFull: { readonly value: number };
  _malloc(bytes: number): number;
  _createTheSolver(): void;
  _ensureVar(variable: number): void;
  _addClause(pointer: number): number;
  _solve(): number;
  _solveAssuming(variable: number): number;
  _getSolution(): number;
}

/** Its static data and stack. */
const FIRST_HEAP_BYTES = 6 * 2 ** 20;
const MOST_HEAP_BYTES = 2 ** 30;

/** MiniSat 2.2. It throws `OutOfMemory` when its heap is full, and is then of no further use. */
export class MiniSat implements SatSolver {
  readonly name = "minisat";
  private readonly memory: WasmMemory;
  private readonly native: Native;
  private words = new Int32Array();
  private clausePointer = 0;
  private clauseCapacity = 0;
  /** Per variable of the formula, MiniSat's own: guards for assumptions take numbers too. */
  private readonly internal: number[] = [0];
  private internalCount = 0;

  constructor(heapBytes = MOST_HEAP_BYTES) {
    this.memory = wasmMemory(FIRST_HEAP_BYTES, heapBytes);
    this.native = instantiateKernel("minisat", { env: { memory: this.memory, pow: Math.pow } });
    this.native._createTheSolver();
  }

  add(clause: readonly Lit[]): void {
    try {
      this.addGuarded(clause, 0);
    } catch (trap) {
      throw this.translated(trap);
    }
  }

  async solve(variables: number, assumptions: readonly Lit[]): Promise<Verdict> {
    try {
      this.declare(variables);
      if (assumptions.length === 0) return this.verdict(this.native._solve(), assumptions);
      // It takes a single, positive assumption, so one guard implies them all.
      const guard = ++this.internalCount;
      for (const lit of assumptions) this.addGuarded([lit], guard);
      const verdict = this.verdict(this.native._solveAssuming(guard), assumptions);
      this.addGuarded([], guard);
      return verdict;
    } catch (trap) {
      throw this.translated(trap);
    }
  }

  dispose(): void {}

  private declare(variable: number): void {
    while (this.internal.length <= variable) this.internal.push(++this.internalCount);
    if (this.internalCount > 0) this.native._ensureVar(this.internalCount);
  }

  private addGuarded(clause: readonly Lit[], guard: number): void {
    const { native, internal } = this;
    for (let index = 0; index < clause.length; index++) {
      if (Math.abs(clause[index]) >= internal.length) this.declare(Math.abs(clause[index]));
    }
    if (clause.length + 2 > this.clauseCapacity) {
      this.clauseCapacity = 2 * clause.length + 256;
      this.clausePointer = native._malloc(4 * this.clauseCapacity);
    }
    // Growing the memory empties its views.
    if (this.words.length === 0) this.words = new Int32Array(this.memory.buffer);
    const { words } = this;
    let at = this.clausePointer >> 2;
    for (let index = 0; index < clause.length; index++) {
      const lit = clause[index];
      words[at++] = lit > 0 ? internal[lit] : -internal[-lit];
    }
    words[at] = -guard;
    words[at + 1] = 0;
    native._addClause(this.clausePointer);
  }

  private verdict(satisfiable: number, assumptions: readonly Lit[]): Verdict {
    if (!satisfiable) return { satisfiable: false, core: assumptions };
    const { internal } = this;
    const model = new Uint8Array(this.memory.buffer, this.native._getSolution());
    const values = new Uint8Array(internal.length);
    // MiniSat's own byte for true is 0.
    for (let variable = 1; variable < values.length; variable++) {
      values[variable] = model[internal[variable] - 1] === 0 ? 1 : 0;
    }
    return { satisfiable: true, values };
  }

  private translated(trap: unknown): unknown {
    if (!this.native.heapFull.value) return trap;
    return new OutOfMemory("MiniSat's heap is full; use --solver cadical");
  }
}
