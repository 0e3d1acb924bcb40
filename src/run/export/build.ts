import type { Encoder, Encoding, Question } from "../../../encodings/encoding.js";
import { allRows, majorityLeaf, type RankTree } from "../../problem/rank-tree.js";
import { candidateOf } from "../../problem/score.js";
import { atMost } from "../../sat/cnf/cardinality.js";
import type { Formula } from "../../sat/cnf/formula.js";
import { type Lit, not } from "../../sat/cnf/literal.js";
import { InputError } from "../../support/errors.js";
import { cubesFor } from "./cubes.js";

/**
 * Writes the whole formula for a question, yielding between rows. With `minimise`, the soft
 * clauses order models as the objective orders trees.
 */
export function* buildWhole(
  formula: Formula,
  encoding: Encoding,
  question: Question,
  minimise: boolean,
  attacked: readonly RankTree[] = [],
  cubeCount?: number,
): Generator<void> {
  const { task, instance, objective } = question;
  if (question.splits === 0) {
    formula.family("only the lone leaf is in question");
    if (cubeCount) formula.cubes.push([]);
    const leaf = formula.variable("leaf");
    formula.add([leaf]);
    if (!candidateOf(task, majorityLeaf(instance, allRows(instance)))) formula.add([not(leaf)]);
    return;
  }

  // One unit of the first criterion outweighs all the splits.
  const unit = objective === "errors" || objective === "depth-size" ? question.splits + 1 : 1;
  formula.softScale = unit;
  const encoder = encoding.build(formula, question);
  for (let row = 0; row < instance.rowCount; row++) yield encoder.addRow(row);
  encoder.terms?.complete?.();
  for (const tree of attacked) yield void encoder.terms?.refute?.(tree);

  if (cubeCount) for (const cube of cubesFor(formula, encoder, cubeCount)) formula.cubes.push(cube);

  formula.family("the objective, and the limit on splits");
  const offered = (key: keyof Encoder & ("splits" | "levels")): readonly Lit[] => {
    const lits = encoder[key];
    if (lits) return lits;
    throw new InputError(
      `the ${encoding.name} encoding has no \`${key}\` to minimise; write a .cnf file`,
    );
  };
  if (question.countLevels) for (const level of offered("levels")) formula.soft([not(level)]);
  formula.softScale = 1;
  if (!question.countSplits) return;
  const splits = offered("splits");
  // Soft clauses that minimise splits first make a bound on them needless, unless it is a limit.
  const selfLimiting = minimise && objective === "size" && task.problem.maxSplits === undefined;
  if (!selfLimiting) atMost(formula, splits, question.splits);
  if (!minimise || objective === "depth") return;
  splits.forEach((split, at) => {
    const weight = objective === "size" ? encoder.splitWeights?.[at] : task.splitCost * unit + 1;
    formula.soft([not(split)], weight);
  });
}
