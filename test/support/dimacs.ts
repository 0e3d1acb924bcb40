import { readFileSync } from "node:fs";
import fc from "fast-check";
import { TRUE, weightOf } from "../../src/sat/cnf/literal.js";
import { GrowingSum, minimiser } from "../../src/sat/solvers/maxsat.js";
import { liveFormula } from "./models.js";

/** What a competition solver would print for a CNF or WCNF file, so tests need none installed. */
export async function answerTo(path) {
  const lines = readFileSync(path, "utf8")
    .trimEnd()
    .split("\n")
    .filter((line) => line[0] !== "c");
  const header = lines[0][0] === "p" ? lines.shift().split(" ") : [];
  const weighted = header[1] !== "cnf";
  const clauses = lines.map((line) => line.split(" ").slice(0, -1));
  const weights = clauses.map((words) => (weighted ? words.shift() : "h"));
  const variables = Number(
    header[2] ?? clauses.flat().reduce((most, lit) => Math.max(most, Math.abs(lit)), 0),
  );

  const live = await liveFormula();
  live.formula.grid("x", variables);
  clauses.forEach((words, at) => {
    if (weights[at] === "h" || weights[at] === header[4]) live.formula.add(words.map(Number));
    else live.formula.soft(words.map(Number), Number(weights[at]));
  });
  const search = minimiser(new GrowingSum(live, live.penalties), "linear");
  let [best, cost] = [undefined, Infinity];
  for (let values = await search.next(cost); values; values = await search.next(cost)) {
    [best, cost] = [values, weightOf(values, live.penalties)];
  }
  live.solver.dispose();
  if (!best) return "s UNSATISFIABLE\n";
  const model = Array.from({ length: variables }, (_, at) => (best[at + 1] ? at + 1 : -at - 1));
  return `${weighted ? `o ${cost}\ns OPTIMUM FOUND` : "s SATISFIABLE"}\nv ${model.join(" ")} 0\n`;
}

/** Up to twelve short clauses, now and then empty, repetitive or always true. */
export function clausesOver(variables) {
  const literal = fc.integer({ min: -variables, max: variables }).filter(Boolean);
  const clause = fc.oneof(
    { arbitrary: fc.array(literal, { minLength: 1, maxLength: 3 }), weight: 60 },
    { arbitrary: fc.constant([]), weight: 1 },
  );
  return fc.array(clause, { maxLength: 12 });
}

/** Every assignment, each as the function that tells whether a literal is true. */
export const assignments = (variables) =>
  Array.from(
    { length: 2 ** variables },
    (_, bits) => (lit) => Boolean((bits >> (Math.abs(lit) - 1)) & 1) === lit > 0,
  );

export const satisfies = (isTrue, clauses) => clauses.every((clause) => clause.some(isTrue));

/** `soft` holds pairs of a weight and a clause. */
export const costUnder = (isTrue, soft) =>
  soft.reduce((total, [weight, clause]) => (clause.some(isTrue) ? total : total + weight), 0);

/** Where `when` is true, one pigeon too many needs a hole. From 12 holes on, no solver finishes. */
export function pigeonholes(formula, holes, when = TRUE) {
  const sits = formula.grid("sits", holes + 1, holes);
  for (let pigeon = 0; pigeon <= holes; pigeon++) {
    formula.add([-when, ...sits.row(pigeon)]);
    for (let other = 0; other < pigeon; other++) {
      for (let hole = 0; hole < holes; hole++)
        formula.add([-sits.at(pigeon, hole), -sits.at(other, hole)]);
    }
  }
}
