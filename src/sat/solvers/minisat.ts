import { instantiateKernel, type WasmMemory, wasmMemory } from "../../host/wasm.js";
import { OutOfMemory } from "../../support/scoreboard.js";
import type { Lit } from "../cnf/literal.js";
import type { SolverCounters } from "./counters.js";
import type { SatSolver, Verdict } from "./solver.js";

/** The MiniSat of `logic-solver`, as scripts/build-minisat.js translates and extends it. */
interface Native {
  readonly heapFull: { readonly value: number };
  readonly heapEnd: { value: number };
  _malloc(bytes: number): number;
  _createTheSolver(): void;
  _ensureVar(variable: number): void;
  _addClause(pointer: number): number;
  _getSolution(): number;
  _getConflictClause(): number;
  _getConflictClauseSize(): number;
  /** `vector` holds a pointer to the assumptions and their count. A budget of -1 is none. */
  solveLimited(vector: number, conflicts: number): number;
  conflicts(): number;
  decisions(): number;
  propagations(): number;
}

/** Its static data and stack. */
const FIRST_HEAP_BYTES = 6 * 2 ** 20;
const MOST_HEAP_BYTES = 2 ** 30;
/** MiniSat's own truth values. Any other means undecided. */
const [YES, NO] = [0, 1];
const VECTOR_WORDS = 3;

/** A larger heap is left to the garbage collector. */
const MOST_REUSED_BYTES = 32 * 2 ** 20;
const PAGE_BYTES = 65536;

/** An instance of the module, and the way to put it back as it was before its first call. */
interface Machine {
  readonly memory: WasmMemory;
  readonly native: Native;
  reset(): void;
}

/** That of the last solver to be disposed. A new memory costs more than a small formula does. */
let spare: Machine | undefined;

function newMachine(heapBytes: number): Machine {
  const memory = wasmMemory(FIRST_HEAP_BYTES, heapBytes);
  const native: Native = instantiateKernel("minisat", { env: { memory, pow: Math.pow } });
  const heapEnd = native.heapEnd.value;
  // The static data is in the first page and the empty heap in the last, with the stack between.
  const pages = [0, heapEnd - PAGE_BYTES].map((start) => ({
    start,
    bytes: new Uint8Array(memory.buffer, start, PAGE_BYTES).slice(),
  }));
  const reset = (): void => {
    for (const { start, bytes } of pages) new Uint8Array(memory.buffer).set(bytes, start);
    native.heapEnd.value = heapEnd;
  };
  return { memory, native, reset };
}

/** MiniSat 2.2. It throws `OutOfMemory` when its heap is full, and is then of no further use. */
export class MiniSat implements SatSolver {
  readonly name = "minisat";
  private readonly memory: WasmMemory;
  private readonly native: Native;
  /** Undefined once it is disposed, or if its heap has a limit of its own. */
  private reusable: Machine | undefined;
  /** Set once it is disposed, when its heap may already be another solver's. */
  private finalCounters: SolverCounters | undefined;
  private words = new Int32Array();
  private scratchPointer = 0;
  private scratchWords = 0;
  private variables = 0;

  constructor(heapBytes = MOST_HEAP_BYTES) {
    const usual = heapBytes === MOST_HEAP_BYTES;
    const machine = (usual && spare) || newMachine(heapBytes);
    if (usual) [this.reusable, spare] = [machine, undefined];
    this.memory = machine.memory;
    this.native = machine.native;
    this.native._createTheSolver();
  }

  add(clause: readonly Lit[]): void {
    this.assertAlive();
    try {
      for (let index = 0; index < clause.length; index++) this.declare(Math.abs(clause[index]));
      let at = this.scratch(clause.length + 1);
      const { words } = this;
      for (let index = 0; index < clause.length; index++) words[at++] = clause[index];
      words[at] = 0;
      this.native._addClause(this.scratchPointer);
    } catch (trap) {
      throw this.translated(trap);
    }
  }

  async solve(variables: number, assumptions: readonly Lit[]): Promise<Verdict> {
    const verdict = await this.solveWithin(variables, assumptions, Infinity);
    if (!verdict) throw new Error("MiniSat gave up although it has no limit");
    return verdict;
  }

  async solveWithin(
    variables: number,
    assumptions: readonly Lit[],
    conflicts: number,
  ): Promise<Verdict | undefined> {
    this.assertAlive();
    try {
      this.declare(variables);
      const at = this.scratch(VECTOR_WORDS + assumptions.length);
      this.words.set([4 * (at + VECTOR_WORDS), assumptions.length, assumptions.length], at);
      this.words.set(assumptions.map(packed), at + VECTOR_WORDS);
      const budget = conflicts === Infinity ? -1 : conflicts;
      const answer = this.native.solveLimited(this.scratchPointer, budget);
      if (answer === YES) return { satisfiable: true, values: this.model() };
      return answer === NO ? { satisfiable: false, core: this.core(assumptions) } : undefined;
    } catch (trap) {
      throw this.translated(trap);
    }
  }

  counters(): SolverCounters {
    if (this.finalCounters) return this.finalCounters;
    const { conflicts, decisions, propagations } = this.native;
    return { conflicts: conflicts(), decisions: decisions(), propagations: propagations() };
  }

  dispose(): void {
    const { reusable, memory, native } = this;
    this.finalCounters = this.counters();
    this.reusable = undefined;
    if (!reusable || native.heapFull.value || memory.buffer.byteLength > MOST_REUSED_BYTES) return;
    reusable.reset();
    spare = reusable;
  }

  private assertAlive(): void {
    if (this.finalCounters) throw new Error("this MiniSat has been disposed of");
  }

  private declare(variable: number): void {
    if (variable <= this.variables) return;
    this.variables = variable;
    this.native._ensureVar(variable);
  }

  /** Makes room for so many words in MiniSat's heap, and returns their place in `words`. */
  private scratch(count: number): number {
    if (count > this.scratchWords) {
      this.scratchWords = 2 * count + 256;
      this.scratchPointer = this.native._malloc(4 * this.scratchWords);
    }
    // Growing the memory empties its views.
    if (this.words.length === 0) this.words = new Int32Array(this.memory.buffer);
    return this.scratchPointer >> 2;
  }

  private model(): Uint8Array {
    const model = new Uint8Array(this.memory.buffer, this.native._getSolution());
    const values = new Uint8Array(this.variables + 1);
    for (let variable = 1; variable < values.length; variable++) {
      values[variable] = model[variable - 1] === YES ? 1 : 0;
    }
    return values;
  }

  /** The final conflict clause holds the negations of the assumptions that failed. */
  private core(assumptions: readonly Lit[]): Lit[] {
    const { _getConflictClause: start, _getConflictClauseSize: size } = this.native;
    const conflict = new Set(new Int32Array(this.memory.buffer, start(), size()));
    return assumptions.filter((lit) => conflict.has(packed(lit) ^ 1));
  }

  private translated(trap: unknown): unknown {
    if (!this.native.heapFull.value) return trap;
    return new OutOfMemory("MiniSat's heap is full; use --solver cadical");
  }
}

/** A literal as MiniSat stores it. */
const packed = (lit: Lit): number => (lit > 0 ? 2 * lit : 1 - 2 * lit);
