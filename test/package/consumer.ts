// Compiled and run by .ci/check-package, against the installed package.
import { encode, type Outcome, predict, readDataset, type SolveOptions, solve } from "treesat";
import { atMost, Formula } from "treesat/cnf";
import { summarize } from "treesat/compare";
import { listEncodings } from "treesat/encodings";
import { fitRuleList } from "treesat/models";

function check(holds: boolean, what: string): void {
  if (!holds) throw new Error(`the installed package fails: ${what}`);
}

const weather = await readDataset("node_modules/treesat/instances/weather.csv");
const choices: SolveOptions[] = [
  { solver: "minisat" },
  { solver: "cadical" },
  { engine: "search" },
  { engine: "search", objective: "errors", maxDepth: 3 },
];
for (const options of choices) {
  const outcome: Outcome = await solve(weather, options);
  const solved = outcome.status === "optimal" && predict(outcome.tree, weather).length === 14;
  check(solved && outcome.nodes === 9, JSON.stringify(options));
}

const formula = new Formula();
atMost(formula, formula.grid("x", 4).row(), 2);
check(formula.size.clauses > 0, "treesat/cnf");
check((await encode(weather, "weather.wcnf")).clauses > 0, "encode");
check((await listEncodings()).length >= 8, "treesat/encodings");
check(typeof summarize === "function", "treesat/compare");
check((await fitRuleList(weather, { rulePenalty: 0.05 })).status === "optimal", "treesat/models");

// @ts-expect-error: the types must be real, and so must refuse this.
export const misspelt: SolveOptions = { objective: "smallest" };

/** Keeps the literal members of a union, which an editor offers, and drops `string`. */
type Literals<Name> = Name extends string ? (string extends Name ? never : Name) : never;
export const named: [Literals<SolveOptions["encoding"]>, Literals<SolveOptions["solver"]>][] = [
  ["avellaneda", "cadical"],
  ["ordered", "kissat"],
  // @ts-expect-error: neither is a name.
  ["avelaneda", "cadicle"],
];
export const withAnyText = (text: string): SolveOptions => ({ encoding: text, solver: text });
console.log("the typed library works");
