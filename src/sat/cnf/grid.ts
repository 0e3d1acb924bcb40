import type { Lit } from "./literal.js";

/** A block of consecutive variables, addressed by indices that count from 0. */
export class Grid {
  readonly size: number;

  constructor(
    readonly name: string,
    /** Tells apart the grids of one name that `Formula.gridFor` made. */
    readonly key: number | undefined,
    readonly first: number,
    readonly shape: readonly number[],
  ) {
    this.size = shape.reduce((product, length) => product * length, 1);
  }

  at(...indices: number[]): Lit {
    if (indices.length !== this.shape.length) throw this.misuse(indices);
    let offset = 0;
    for (let axis = 0; axis < indices.length; axis++) {
      const index = indices[axis];
      if (index >>> 0 !== index || index >= this.shape[axis]) throw this.misuse(indices);
      offset = offset * this.shape[axis] + index;
    }
    return (this.first + offset) as Lit;
  }

  /** The variables along the last axis, given the other indices. */
  row(...indices: number[]): Lit[] {
    const length = this.shape[this.shape.length - 1];
    if (length === 0) return [];
    const start = this.at(...indices, 0);
    const lits: Lit[] = [];
    for (let at = 0; at < length; at++) lits.push((start + at) as Lit);
    return lits;
  }

  /** Every variable, with the last index running fastest. */
  get all(): Lit[] {
    return Array.from({ length: this.size }, (_, offset) => (this.first + offset) as Lit);
  }

  /** Such as `tests(2,5)`, or undefined for a variable outside the grid. */
  nameOf(variable: number): string | undefined {
    const offset = variable - this.first;
    if (offset < 0 || offset >= this.size) return undefined;
    const indices = this.indicesAt(offset);
    return indices.length === 0 ? this.name : `${this.name}(${indices})`;
  }

  /** @internal The key, if there is one, and then the indices of the variable at `offset`. */
  indicesAt(offset: number): number[] {
    const indices: number[] = [];
    let rest = offset;
    for (const length of this.shape.toReversed()) {
      indices.unshift(rest % length);
      rest = Math.floor(rest / length);
    }
    if (this.key !== undefined) indices.unshift(this.key);
    return indices;
  }

  private misuse(indices: number[]): RangeError {
    return new RangeError(`${this.name}(${indices}) is outside the shape ${this.shape.join("×")}`);
  }
}

/** The named variables of a formula. */
export class Names {
  readonly all: Grid[] = [];
  private readonly plain = new Map<string, Grid>();
  private readonly keyed = new Map<string, Map<number, Grid>>();

  add(grid: Grid): Grid {
    const { name, key } = grid;
    if (key === undefined ? this.plain.has(name) : this.keyed.get(name)?.has(key)) {
      throw new RangeError(`the name ${name}${key === undefined ? "" : `(${key})`} is taken`);
    }
    if (key === undefined) this.plain.set(name, grid);
    else this.keyed.set(name, (this.keyed.get(name) ?? new Map()).set(key, grid));
    this.all.push(grid);
    return grid;
  }

  has(name: string): boolean {
    return this.plain.has(name) || this.keyed.has(name);
  }

  grid(name: string): Grid {
    const grid = this.plain.get(name);
    if (!grid) throw new RangeError(`no variables are named ${name}`);
    return grid;
  }

  /** The grids that `Formula.gridFor` made under this name, by key. */
  gridsFor(name: string): ReadonlyMap<number, Grid> {
    return this.keyed.get(name) ?? new Map();
  }
}
