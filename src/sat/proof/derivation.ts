import { type ByteSink, NumberWriter } from "./number-writer.js";
import { IntList } from "./tables.js";

/** Checked steps with their hints, from which a trimmed LRAT proof is written. */
export class Derivation {
  /** Per step: its id, its literals, 0, its hints, 0. */
  private readonly words = new IntList();
  private readonly starts = new IntList();
  private largestId: number;

  /** The formula's clauses, each closed by 0, have the ids 1 to `clauses`. */
  constructor(
    private readonly formula: Int32Array,
    private readonly clauses: number,
  ) {
    this.largestId = clauses;
  }

  add(id: number, literals: Iterable<number>, hints: Iterable<number>): void {
    const { words } = this;
    this.largestId = Math.max(this.largestId, id);
    this.starts.push(words.length);
    words.push(id);
    for (const literal of literals) words.push(literal);
    words.push(0);
    for (const hint of hints) words.push(hint);
    words.push(0);
  }

  /** For a checker that has added the steps last to first. */
  reverse(): void {
    this.starts.view.reverse();
  }

  /** Writes what the last step needs, numbered anew, and deletes each clause after its last use. */
  writeLrat(sink: ByteSink): void {
    const { formula, clauses } = this;
    const [words, starts] = [this.words.items, this.starts.view];
    const lastUser = this.lastUsers();
    const newIds = lastUser.map((_, id) => (id <= clauses ? id : 0));
    const out = new NumberWriter(sink);
    const spent = new IntList();
    let latest = clauses;
    for (let [id, start] = [1, 0]; id <= clauses; id++) {
      const clause = formula.subarray(start, formula.indexOf(0, start));
      start += clause.length + 1;
      const distinct = lastUser[id] === 0 ? undefined : new Set(clause);
      if (distinct?.size === clause.length) continue;
      spent.push(id);
      if (!distinct) continue;
      // To cake_lpr a clause that repeats a literal is never unit, so a plain copy stands in.
      newIds[id] = ++latest;
      for (const number of [latest, ...distinct, 0, id, 0]) out.number(number);
      out.endLine();
    }

    for (const start of starts) {
      const id = words[start];
      if (lastUser[id] === 0) continue;
      if (spent.length > 0) {
        out.number(latest);
        out.letter("d");
        for (const gone of spent.view) out.number(gone);
        out.number(0);
        out.endLine();
        spent.length = 0;
      }
      newIds[id] = ++latest;
      out.number(latest);
      let at = start;
      do out.number(words[++at]);
      while (words[at] !== 0);
      while (words[++at] !== 0) {
        const hint = Math.abs(words[at]);
        out.number(Math.sign(words[at]) * newIds[hint]);
        if (lastUser[hint] !== id) continue;
        spent.push(newIds[hint]);
        lastUser[hint] = 0;
      }
      out.number(0);
      out.endLine();
    }
    out.flush();
  }

  /** Per id, the last needed step that cites it, or 0 if it is not needed. */
  private lastUsers(): Int32Array {
    const [words, starts] = [this.words.items, this.starts.view];
    const lastUser = new Int32Array(this.largestId + 1);
    lastUser[words[starts[starts.length - 1]]] = -1;
    for (let step = starts.length - 1; step >= 0; step--) {
      const id = words[starts[step]];
      if (lastUser[id] === 0) continue;
      for (let at = words.indexOf(0, starts[step]) + 1; words[at] !== 0; at++) {
        lastUser[Math.abs(words[at])] ||= id;
      }
    }
    return lastUser;
  }
}
