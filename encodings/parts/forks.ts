import type { Formula } from "../../src/sat/cnf/formula.js";
import { type Lit, not } from "../../src/sat/cnf/literal.js";
import type { Fork } from "../encoding.js";
import { defineAnyOf } from "./clauses.js";

/** Halves the first list of choices until one is left, then the next list, and so on. */
export function forkByChoices(
  formula: Formula,
  lists: readonly (readonly Lit[])[],
  first = 0,
): Fork | undefined {
  const halve = (choices: readonly Lit[]): Fork | undefined => {
    if (choices.length < 2) return forkByChoices(formula, lists, first + 1);
    return () => {
      // Neighbouring tests are alike in how hard they are, so each half takes every other one.
      const [even, odd] = [0, 1].map((side) => choices.filter((_, at) => at % 2 === side));
      formula.family("cubes divide the tests");
      const anyOdd = odd.length === 1 ? odd[0] : formula.fresh();
      if (odd.length > 1)
        defineAnyOf(
          formula,
          anyOdd,
          odd.map((lit) => [lit]),
        );
      return [anyOdd, halve(odd), halve(even)];
    };
  };
  return first < lists.length && lists[first].length > 1 ? halve(lists[first]) : undefined;
}

/**
 * Up to `count` conjunctions of which every assignment satisfies exactly one. Neighbours in the
 * list share their first literals.
 */
export function cubesOf(root: Fork | undefined, count: number): Lit[][] {
  let parts = [{ lits: [] as Lit[], fork: root }];
  while (parts.length < count && parts.some(({ fork }) => fork)) {
    let room = count - parts.length;
    parts = parts.flatMap((part) => {
      if (!part.fork || room-- <= 0) return [part];
      const [lit, whenTrue, whenFalse] = part.fork();
      return [
        { lits: [...part.lits, not(lit)], fork: whenFalse },
        { lits: [...part.lits, lit], fork: whenTrue },
      ];
    });
  }
  return parts.map(({ lits }) => lits);
}

/** For an encoding without a fork of its own: by the top nodes' rows of its grid `tests`. */
export function forkByGrid(formula: Formula): Fork | undefined {
  const grid = formula.names.all.find(({ name, key }) => name === "tests" && key === undefined);
  const width = grid?.shape.at(-1);
  if (!grid || !width) return undefined;
  const lits = Array.from({ length: Math.min(grid.size, 32 * width) }, (_, at) => grid.first + at);
  const rows = Array.from({ length: lits.length / width }, (_, node) =>
    lits.slice(node * width, (node + 1) * width),
  );
  return forkByChoices(formula, rows as Lit[][]);
}
