import { NO_FAMILY } from "./families.js";
import type { Grid } from "./grid.js";

/** Per kind of index, such as `row`, how to put one in the user's words. */
export type Vocabulary = Readonly<Record<string, (...indices: number[]) => string>>;

/** Puts an index in words. A kind that the vocabulary lacks gives, for example, `node 3`. */
export type Say = (kind: string, ...indices: number[]) => string;

/** What one index of a variable counts: a kind, or a function that puts the index in words. */
export type Axis = string | ((index: number, say: Say) => string);

/** A map holds 2^24 keys. Past this many names, the variable's number keeps them apart. */
const MOST_REMEMBERED = 2 ** 23;

interface Auxiliary {
  readonly family: string;
  readonly name: string | undefined;
  readonly indices: readonly number[];
}

/** Remembers what every variable means. Only a formula that is to be annotated has one. */
export class Legend {
  private readonly axes = new Map<string, readonly Axis[]>();
  /** In order of allocation, which is the order of the variables. */
  private readonly entries: (Grid | Auxiliary)[] = [];

  constructor(private readonly vocabulary: Vocabulary = {}) {}

  describe(name: string, axes: readonly Axis[]): void {
    this.axes.set(name, axes);
  }

  add(entry: Grid | Auxiliary): void {
    this.entries.push(entry);
  }

  /** The names of the variables from 1 up. Names that would repeat are numbered. */
  *names(): Generator<string> {
    const uses = new Map<string, number>();
    let variable = 0;
    const distinct = (name: string, alwaysNumbered = false): string => {
      variable++;
      if (uses.size >= MOST_REMEMBERED) return `${name} @${variable}`;
      const use = (uses.get(name) ?? 0) + 1;
      uses.set(name, use);
      return use > 1 || alwaysNumbered ? `${name} #${use}` : name;
    };
    for (const entry of this.entries) {
      if (!("family" in entry)) {
        for (let offset = 0; offset < entry.size; offset++) {
          yield distinct(this.spelled(entry.name, entry.indicesAt(offset)));
        }
      } else if (entry.name !== undefined && entry.indices.length > 0) {
        yield distinct(this.spelled(entry.name, entry.indices));
      } else {
        const name = entry.name ?? "auxiliary";
        yield distinct(entry.family === NO_FAMILY ? name : `${entry.family}: ${name}`, true);
      }
    }
  }

  private readonly say: Say = (kind, ...indices) =>
    Object.hasOwn(this.vocabulary, kind)
      ? this.vocabulary[kind](...indices)
      : `${kind} ${indices.join(" ")}`;

  private spelled(name: string, indices: readonly number[]): string {
    if (indices.length === 0) return name;
    const axes = this.axes.get(name);
    if (!axes) return `${name}(${indices})`;
    const words = indices.map((index, at) => {
      const axis = axes.at(at);
      if (axis === undefined) return index;
      return typeof axis === "string" ? this.say(axis, index) : axis(index, this.say);
    });
    return `${name}(${words.join(", ")})`;
  }
}
