import type { Names } from "./grid.js";
import { holds, type Lit, type Values } from "./literal.js";

/** A solver's model, read through the formula's names. */
export class Assignment {
  constructor(
    readonly names: Names,
    private readonly values: Values,
  ) {}

  isTrue(lit: Lit): boolean {
    return holds(this.values, lit);
  }

  /** The value of `name(...indices)`. */
  get(name: string, ...indices: number[]): boolean {
    return this.isTrue(this.names.grid(name).at(...indices));
  }

  /** The first position along the last axis where `name(...indices, ·)` is true, or -1. */
  firstTrue(name: string, ...indices: number[]): number {
    const lits = this.names.grid(name).row(...indices);
    return lits.findIndex((lit) => this.isTrue(lit));
  }
}
