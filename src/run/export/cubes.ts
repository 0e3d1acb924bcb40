import type { Encoder } from "../../../encodings/encoding.js";
import { cubesOf, forkByChoices, forkByGrid } from "../../../encodings/parts/forks.js";
import type { Formula } from "../../sat/cnf/formula.js";
import { type Lit, TRUE } from "../../sat/cnf/literal.js";
import { range } from "../../support/numbers.js";

/** Up to `count` cubes, by the top of the tree where the encoding shows it. */
export function cubesFor(formula: Formula, encoder: Encoder, count: number): Lit[][] {
  const firstVariables = range(Math.min(formula.size.variables, count)).map((at) => at + 1);
  const fork =
    encoder.fork ?? forkByGrid(formula) ?? forkByChoices(formula, [firstVariables as Lit[]]);
  return cubesOf(fork, count).map((cube) => cube.filter((lit) => lit !== TRUE));
}
