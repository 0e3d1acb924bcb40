import type { Instance } from "../../src/problem/instance.js";
import { ARRAY, COUNT, checkArgument, shaped } from "../../src/support/arguments.js";
import { range, sum } from "../../src/support/numbers.js";

/** Says yes to the rows whose rank in `feature` is at most `cut`. */
export interface BinaryTest {
  readonly feature: number;
  readonly cut: number;
}

const INSTANCE = shaped("the instance of a question", { features: ARRAY });

/** A decoder asks for the list again at every model. */
const listed = new WeakMap<Instance, readonly BinaryTest[]>();

/** Every cut of every feature, in a fixed order: the Boolean features that most papers assume. */
export function binaryTests(instance: Instance): readonly BinaryTest[] {
  checkArgument("binaryTests", "instance", instance, INSTANCE);
  const tests =
    listed.get(instance) ??
    instance.features.flatMap(({ rankCount }, feature) =>
      range(rankCount - 1).map((cut) => ({ feature, cut })),
    );
  listed.set(instance, tests);
  return tests;
}

/** How many there are, without listing them. */
export const testCount = ({ features }: Instance): number =>
  sum(features.map(({ rankCount }) => rankCount - 1));

export const saysYes = (instance: Instance, { feature, cut }: BinaryTest, row: number): boolean =>
  instance.features[feature].ranks[row] <= cut;

/** A row's answer to each of `binaryTests`. */
export function answersOf(instance: Instance, row: number): boolean[] {
  checkArgument("answersOf", "instance", instance, INSTANCE);
  checkArgument("answersOf", "row", row, COUNT);
  return binaryTests(instance).map((test) => saysYes(instance, test, row));
}

export function splitRows(
  instance: Instance,
  test: BinaryTest,
  rows: readonly number[],
): [yes: number[], no: number[]] {
  const yes: number[] = [];
  const no: number[] = [];
  for (const row of rows) (saysYes(instance, test, row) ? yes : no).push(row);
  return [yes, no];
}
