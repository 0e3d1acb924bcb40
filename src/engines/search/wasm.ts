import { instantiateKernel } from "../../host/wasm.js";
import type { Team } from "./team.js";

/** A variable that a kernel exports. */
export interface Global {
  readonly value: number;
}

/** What both kernels export, from kernels/base. */
export interface BaseExports {
  readonly memory: { readonly buffer: ArrayBuffer };
  work(): number;
  pauseAfter(steps: number): void;
}

/** A kernel with a memory of its own. */
export class Wasm<Exports extends BaseExports> {
  readonly exports: Exports;
  private views = { words: new Int32Array(), cells: new Float64Array() };

  /** `declared` has what its files `declare`. `teams` has one team for each channel. */
  constructor(name: string, declared: object, teams: readonly Team[]) {
    const message = (address: number, bytes: number): Int32Array =>
      this.words.subarray(address >>> 2, (address >>> 2) + bytes / 4);
    const imports = {
      claim: (key: number) => teams[0].claim(key),
      release: (key: number) => teams[0].release(key),
      send: (to: number, at: number, bytes: number) => teams[to].send(message(at, bytes)),
      receive: (on: number, at: number, bytes: number) => teams[on].receive(message(at, bytes)),
      ...declared,
    };
    // Each file of a kernel imports under its own name.
    this.exports = instantiateKernel(name, new Proxy({}, { get: () => imports }));
  }

  get words(): Int32Array {
    return this.freshViews().words;
  }

  get cells(): Float64Array {
    return this.freshViews().cells;
  }

  /** Views of the memory turn empty when it grows. */
  private freshViews(): typeof this.views {
    if (this.views.words.length > 0) return this.views;
    const { buffer } = this.exports.memory;
    this.views = { words: new Int32Array(buffer), cells: new Float64Array(buffer) };
    return this.views;
  }
}
