import { readFileSync } from "node:fs";
import { weightOf } from "../../src/sat/cnf/literal.js";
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
