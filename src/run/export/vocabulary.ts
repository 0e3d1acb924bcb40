import { binaryTests } from "../../../encodings/parts/binary-tests.js";
import type { Dataset } from "../../data/dataset.js";
import { testAt } from "../../data/features.js";
import type { Instance } from "../../problem/instance.js";
import type { Vocabulary } from "../../sat/cnf/legend.js";
import { plain, testText, thresholdText } from "../../tree/wording.js";

/** Puts the indices that encodings count by in the user's own lines, columns and values. */
export function vocabularyOf(dataset: Dataset, instance: Instance): Vocabulary {
  // Equal rows are merged, and the first stands for them all.
  const [rowLines, pointLines]: number[][] = [[], []];
  instance.mergedInto.forEach((row, original) => {
    if (row < 0) return;
    rowLines[row] ??= dataset.lines[original];
    pointLines[instance.points[row]] ??= dataset.lines[original];
  });
  const columnOf = (feature: number) => dataset.columns[instance.features[feature].spec.column];

  const cut = (feature: number, at: number): string => {
    const { spec, rankCount } = instance.features[feature];
    if (at < 0) return `${plain(columnOf(feature).name)} below every value`;
    if (at >= rankCount - 1) return `${plain(columnOf(feature).name)} at any value`;
    return testText(testAt(dataset, spec, at), columnOf(feature).kind);
  };
  const rank = (feature: number, at: number): string => {
    const { spec, rankCount } = instance.features[feature];
    const { name, values, kind } = columnOf(feature);
    if (spec.kind === "everyThreshold") {
      const value = values[at];
      return `${plain(name)} ${value === undefined ? "is missing" : `= ${thresholdText(Number(value), kind)}`}`;
    }
    const sides = [at > 0 && `not ${cut(feature, at - 1)}`, at < rankCount - 1 && cut(feature, at)];
    return sides.filter(Boolean).join(" and ");
  };
  return {
    row: (row) => `line ${rowLines[row]}`,
    point: (point) => `line ${pointLines[point]}`,
    label: (label) => `${plain(dataset.target)} = ${plain(dataset.classes[label])}`,
    feature: (feature) =>
      instance.features[feature].spec.kind === "test"
        ? cut(feature, 0)
        : plain(columnOf(feature).name),
    test(index) {
      const test = binaryTests(instance)[index];
      return cut(test.feature, test.cut);
    },
    cut,
    rank,
  };
}
