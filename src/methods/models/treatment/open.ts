import { sum } from "../../../support/numbers.js";
import { DEEPEST_TREE, isListOf } from "../../../tree/check.js";
import type { Diagram } from "../../../tree/diagram.js";
import type { OpenedModel } from "../../../tree/model.js";
import { predictorOf } from "../../../tree/predict.js";
import { showTree } from "../../../tree/show.js";
import { kindFinder, type Tree, type TreeNode } from "../../../tree/tree.js";
import { amountText, plain, testText } from "../../../tree/wording.js";
import type { Row } from "../rows.js";
import { Checker, type Fields, outline, pictures, programs, shower } from "../saved.js";
import {
  type CausalSvm,
  EFFECT_MARGIN,
  EFFECTS,
  type EffectNode,
  effectOf,
  type TreatmentModel,
  type TreatmentTree,
} from "./model.js";

const labeller = (model: TreatmentModel) => (row: Row) => ({
  label: EFFECTS[effectOf(model, row) + 1],
});

export function openTreatmentTree(json: Fields, source: string): OpenedModel {
  const check = new Checker(json, source);
  const checkNode = (value: unknown, place: string, depth: number): void => {
    const node = check.fields(value, place);
    check.that(depth <= DEEPEST_TREE, place, `at most ${DEEPEST_TREE} levels`);
    if (node.kind === "split") {
      check.test(node.test, place);
      for (const side of ["yes", "no"]) checkNode(node[side], `${place}.${side}`, depth + 1);
      return;
    }
    const known = node.kind === "leaf" && EFFECTS.some((effect) => effect === node.label);
    check.that(known, place, `a split, or a leaf whose label is one of ${EFFECTS.join(", ")}`);
    for (const group of ["treated", "control"]) check.counts(node[group], 2, `${place}.${group}`);
  };
  checkNode(json.root, "root", 0);

  const model = json as unknown as TreatmentTree;
  const root = plainNode(model.root);
  const tree: Tree = { ...model, format: "treesat-tree", target: "effect", classes: EFFECTS, root };
  const diagram = (): Diagram => diagramOf(model.root, kindFinder(tree));
  const show = shower("a treatment tree", {
    text: () => outline(diagram()),
    rules: () => showTree(tree, "rules"),
    ...pictures(diagram, "effect of the treatment", EFFECTS),
    ...programs(() => tree),
  });
  // No column holds a row's effect, so predictions cannot be scored.
  return { ...predictorOf(tree), target: undefined, predict: labeller(model), show };
}

const plainNode = (node: EffectNode): TreeNode =>
  node.kind === "leaf"
    ? { kind: "leaf", label: node.label, counts: [] }
    : { ...node, yes: plainNode(node.yes), no: plainNode(node.no) };

function diagramOf(node: EffectNode, kindOf: ReturnType<typeof kindFinder>): Diagram {
  if (node.kind === "leaf") {
    const rates = (["treated", "control"] as const).map(
      (group) =>
        `${group}: ${amountText(node[group][1])} of ${amountText(sum(node[group]))} succeed`,
    );
    const size = sum([...node.treated, ...node.control]);
    return { lines: [node.label, ...rates], colour: EFFECTS.indexOf(node.label), size };
  }
  const branches = (["yes", "no"] as const).map((label) => ({
    label,
    to: diagramOf(node[label], kindOf),
  }));
  const size = sum(branches.map(({ to }) => to.size ?? 0));
  return { lines: [testText(node.test, kindOf(node.test))], branches, size };
}

export function openCausalSvm(json: Fields, source: string): OpenedModel {
  const check = new Checker(json, source);
  const isPositive = (value: unknown): boolean => Number.isFinite(value) && Number(value) > 0;
  check.each(json.coordinates, "coordinates", (coordinate, place) => {
    const kind = check.columns.find(({ name }) => name === coordinate.column)?.kind;
    const fits =
      "category" in coordinate
        ? kind === "categorical" && typeof coordinate.category === "string"
        : kind !== "categorical" &&
          Number.isFinite(coordinate.mean) &&
          isPositive(coordinate.deviation);
    check.that(
      kind !== undefined && fits,
      place,
      "a known column with a category, or a mean and a deviation",
    );
  });
  const model = json as unknown as CausalSvm;
  check.each(json.support, "support", ({ weight, vector }, place) => {
    const fits = isListOf(vector, Number.isFinite) && vector.length === model.coordinates.length;
    check.that(
      fits && Number.isFinite(weight),
      place,
      "a weight, and a vector with a number per coordinate",
    );
  });
  check.that(Number.isFinite(json.offset), "offset", "a number");
  check.that(
    json.kernelWidth === undefined || isPositive(json.kernelWidth),
    "kernelWidth",
    "a number above 0",
  );

  const { columns, reading, coordinates } = model;
  const usedColumns = [...new Set(coordinates.map(({ column }) => column))];
  const categories = new Map<string, string[]>();
  for (const coordinate of coordinates) {
    if (!("category" in coordinate)) continue;
    const { column, category } = coordinate;
    categories.set(column, [...(categories.get(column) ?? []), category]);
  }
  const show = shower("a causal SVM", { text: () => svmText(model, usedColumns) });
  return {
    columns,
    reading,
    usedColumns,
    categories,
    classes: EFFECTS,
    predict: labeller(model),
    show,
  };
}

function svmText(
  { kernelWidth, support, coordinates, offset }: CausalSvm,
  used: readonly string[],
): string {
  const rule = `helpful from the score ${EFFECT_MARGIN} up, harmful from ${-EFFECT_MARGIN} down`;
  if (kernelWidth !== undefined) {
    return (
      `a causal SVM on ${used.map(plain).join(", ")}: RBF kernel of width ${amountText(kernelWidth)}, ` +
      `${support.length} support vectors\n${rule}\n`
    );
  }
  const terms = coordinates.map((coordinate, at) => {
    const slope = sum(support.map(({ weight, vector }) => weight * vector[at]));
    const name = plain(coordinate.column);
    const term =
      "category" in coordinate
        ? `[${name} = ${plain(coordinate.category)}]`
        : `(${name} - ${amountText(coordinate.mean)}) / ${amountText(coordinate.deviation)}`;
    return `  ${slope < 0 ? "-" : "+"} ${amountText(Math.abs(slope))} * ${term}\n`;
  });
  return `score = ${amountText(offset)}\n${terms.join("")}${rule}\n`;
}
