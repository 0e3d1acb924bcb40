import { isLeaf, type RankTree } from "../src/problem/rank-tree.js";
import { describeValue, isRecord } from "../src/support/arguments.js";
import { InputError } from "../src/support/errors.js";
import { OutOfMemory, Stopped } from "../src/support/scoreboard.js";
import type { Encoder, Encoding, Question } from "./encoding.js";
import { causeOf } from "./user-code.js";

/** The user's encoding, such that whatever it throws or wrongly returns is reported as its own. */
export function asOwnEncoding(encoding: Encoding): Encoding {
  if (encoding.isOwn) return encoding;
  const guarded = <T>(method: string, call: () => T): T => {
    try {
      const result = call();
      // What it did after its first `await` would come too late for the solver.
      if (!(result instanceof Promise)) return result;
      result.catch(() => {});
      throw new InputError("it must not be async");
    } catch (error) {
      // These pass through an encoding from the solver or the file that its clauses go to.
      const passing = error instanceof Stopped || error instanceof OutOfMemory;
      if (passing || (error instanceof InputError && /: cannot write: /.test(error.message)))
        throw error;
      throw new InputError(
        `the encoding "${encoding.name}" failed in ${method}: ${causeOf(error)}`,
      );
    }
  };
  const { name, description, objectives, growth, limitsDepth, countsSplits } = encoding;
  return {
    ...encoding,
    // An instance of a class may hold these as getters.
    ...{ name, description, objectives, growth, limitsDepth, countsSplits },
    options: encoding.options,
    isOwn: true,
    estimateLiterals: (question, rowCount) =>
      guarded("estimateLiterals", () => encoding.estimateLiterals?.(question, rowCount) ?? 0),
    build(formula, question) {
      const encoder = guarded("build", () => checkedEncoder(encoding.build(formula, question)));
      const addRow = (row: number): void => guarded("addRow", () => encoder.addRow(row));
      const { splits, splitWeights, levels } = encoder;
      return { ...encoder, splits, splitWeights, levels, addRow };
    },
    decode: (model, question, rows) =>
      guarded("decode", () => checkedTree(encoding.decode(model, question, rows), question)),
  };
}

function checkedEncoder(encoder: Encoder): Encoder {
  if (typeof encoder?.addRow !== "function") {
    throw new InputError(`it must return an object with addRow, not ${describeValue(encoder)}`);
  }
  for (const key of ["splits", "levels"] as const) {
    const lits: unknown = encoder[key];
    if (lits === undefined || (Array.isArray(lits) && lits.every(Number.isInteger))) continue;
    throw new InputError(`${key} must be an array of literals, not ${describeValue(lits)}`);
  }
  return encoder;
}

function checkedTree(tree: RankTree, question: Question): RankTree {
  const { features, classCount } = question.instance;
  const isBelow = (value: number, end: number): boolean =>
    Number.isInteger(value) && value >= 0 && value < end;
  const valid =
    isRecord(tree) &&
    (isLeaf(tree)
      ? isBelow(tree.label, classCount)
      : isBelow(tree.feature, features.length) &&
        isBelow(tree.cut, features[tree.feature].rankCount - 1));
  if (!valid) {
    const node = isRecord(tree) ? { ...tree, yes: undefined, no: undefined } : tree;
    throw new InputError(`${describeValue(node)} is no leaf or split of this instance`);
  }
  if (!isLeaf(tree)) for (const child of [tree.yes, tree.no]) checkedTree(child, question);
  return tree;
}
