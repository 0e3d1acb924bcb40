// The containers of the proof checkers. They live outside the JavaScript heap, whose overflow
// would end the process, and they grow with the input, whatever numbers it names.

/** Two gigabytes. */
const MOST_ITEMS = 2 ** 29;

/** A copy of `items` with room for `length` at least. Past the limit, a `RangeError`. */
export function grown(items: Int32Array, length: number): Int32Array<ArrayBuffer> {
  if (length > MOST_ITEMS) throw new RangeError("a table would pass the limit of 2^29 numbers");
  const larger = new Int32Array(Math.min(MOST_ITEMS, Math.max(length, 2 * items.length)));
  larger.set(items);
  return larger;
}

export class IntList {
  /** Replaced when the list grows. */
  items = new Int32Array(64);
  length = 0;

  push(value: number): void {
    if (this.length === this.items.length) this.items = grown(this.items, this.length + 1);
    this.items[this.length++] = value;
  }

  /** Appends `count` items of no particular value, and returns the position of the first. */
  reserve(count: number): number {
    const start = this.length;
    if (start + count > this.items.length) this.items = grown(this.items, start + count);
    this.length += count;
    return start;
  }

  get view(): Int32Array {
    return this.items.subarray(0, this.length);
  }
}

/** A map between positive integers, as fast as an array while its keys are dense. 0 is absent. */
export class IntMap {
  private dense = new Int32Array(1024);
  private readonly sparse = new Map<number, number>();
  private writes = 0;

  get(key: number): number {
    return (key < this.dense.length && this.dense[key]) || (this.sparse.get(key) ?? 0);
  }

  set(key: number, value: number): void {
    if (this.sparse.size > 0) this.sparse.delete(key);
    if (key >= this.dense.length && key < 4 * ++this.writes + 2 ** 22) {
      this.dense = grown(this.dense, key + 1);
    }
    if (key < this.dense.length) {
      this.dense[key] = value;
      this.writes++;
    } else if (value !== 0) this.sparse.set(key, value);
  }
}

/** Numbers variables as they appear. A literal's *code* is twice that, plus 1 if it is negative. */
export class Codes {
  private readonly numbers = new IntMap();
  private readonly variables = new IntList();

  /** One more than the largest code. */
  get limit(): number {
    return 2 * this.variables.length + 2;
  }

  of(literal: number): number {
    const variable = Math.abs(literal);
    let number = this.numbers.get(variable);
    if (number === 0) {
      this.variables.push(variable);
      number = this.variables.length;
      this.numbers.set(variable, number);
    }
    return 2 * number + (literal < 0 ? 1 : 0);
  }

  literalOf(code: number): number {
    return this.variables.items[(code >> 1) - 1] * (code & 1 ? -1 : 1);
  }
}

/** Per code, the clauses that hold it, as linked lists. */
export class Occurrences {
  private readonly heads = new IntMap();
  /** Pairs of the next link and a clause. A link is the position of its clause. */
  private readonly links = new IntList();

  add(clause: number, codes: Iterable<number>): void {
    const { heads, links } = this;
    for (const code of codes) {
      const head = heads.get(code);
      if (head !== 0 && links.items[head] === clause) continue;
      links.push(head);
      heads.set(code, links.length);
      links.push(clause);
    }
  }

  /** In the order of `add`. */
  of(code: number): number[] {
    const { items } = this.links;
    const clauses: number[] = [];
    for (let link = this.heads.get(code); link !== 0; link = items[link - 1]) {
      clauses.push(items[link]);
    }
    return clauses.reverse();
  }
}
