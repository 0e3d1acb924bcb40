import { Formula } from "../../src/sat/cnf/formula.js";
import { not } from "../../src/sat/cnf/literal.js";
import { embeddedSolver } from "../../src/sat/solvers/embedded.js";
import { LiveFormula } from "../../src/sat/solvers/live-formula.js";

export const liveFormula = async (solver = "cadical", options = {}) =>
  new LiveFormula(await embeddedSolver(solver), options);

/** Every way to set `count` variables, as arrays of booleans. */
export const settingsOf = (count) =>
  Array.from({ length: 2 ** count }, (_, bits) =>
    Array.from({ length: count }, (_, at) => ((bits >> at) & 1) === 1),
  );

/** The settings of `inputs` that extend to a model. */
export async function modelsOver(live, inputs, assumptions = []) {
  const models = [];
  for (const setting of settingsOf(inputs.length)) {
    const fixed = inputs.map((lit, at) => (setting[at] ? lit : not(lit)));
    if (await live.model([...fixed, ...assumptions])) models.push(setting);
  }
  return models;
}

/** A formula that keeps its clauses, for looking at. */
export function recordingFormula() {
  const [hard, soft] = [[], []];
  const formula = new Formula({
    add: (clause) => hard.push([...clause]),
    soft: (clause, weight) => soft.push([weight, ...clause]),
  });
  return { formula, hard, soft };
}
