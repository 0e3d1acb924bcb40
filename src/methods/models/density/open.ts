import { DEEPEST_TREE, isAmount, isListOf, isText } from "../../../tree/check.js";
import type { OpenedModel } from "../../../tree/model.js";
import { Checker, type Fields, LONGEST_LIST, shower } from "../saved.js";
import { binSizes } from "./axis.js";
import type { DensityModel, Pattern } from "./model.js";
import { densityReader } from "./query.js";
import { type Block, carve, MOST_BLOCKS, regionsOf, wholeBlock } from "./regions.js";
import { densityWriters } from "./show.js";

export function openDensity(json: Fields, source: string): OpenedModel {
  const check = new Checker(json, source);
  checkAxes(check, json.axes);
  const model = json as unknown as DensityModel;
  const whole = wholeBlock(model.axes.map(binSizes));
  const isTree = json.format === "treesat-density-tree";
  check.that(!((isTree ? "rules" : "root") in json), isTree ? "rules" : "root", "no such field");
  if (isTree) checkNode(check, json.root, "root", whole, 0);
  else checkList(check, json, whole);
  const total = regionsOf(model).reduce((sum, { mass }) => sum + mass.probability, 0);
  check.that(Math.abs(total - 1) < 1e-6, "the leaves", "probabilities that add up to 1");

  const densityOf = densityReader(model);
  const { columns, reading } = model;
  return {
    columns,
    reading,
    // A value outside the domain of any column makes the density 0.
    usedColumns: columns.map(({ name }) => name),
    categories: new Map(
      model.axes.map((axis, at) => [columns[at].name, "categories" in axis ? axis.categories : []]),
    ),
    classes: [],
    predict(row) {
      const { density } = densityOf(row);
      return { label: String(density), value: density };
    },
    show: shower("a density model", densityWriters(model)),
  };
}

function checkAxes(check: Checker, axes: unknown): void {
  check.that(
    Array.isArray(axes) && axes.length === check.columns.length,
    "axes",
    "one for each column",
  );
  check.each(axes, "axes", ({ categories, edges, step, missing }, place, at) => {
    const { kind } = check.columns[at];
    const least = missing ? 0 : 1;
    check.that(typeof missing === "boolean", `${place}.missing`, "true or false");
    if (kind === "categorical") {
      const listed = isListOf(categories, isText) && new Set(categories).size === categories.length;
      check.that(
        listed && categories.length >= least && edges === undefined,
        place,
        "distinct categories",
      );
      return;
    }
    const isEdge = (edge: unknown): boolean =>
      Number.isFinite(edge) && (kind !== "date" || Math.abs(Number(edge)) < 8e15);
    const rising =
      isListOf(edges, isEdge) &&
      edges.every((edge, bin) => bin === 0 || Number(edge) > Number(edges[bin - 1]));
    const enough = rising && edges.length > (step === undefined ? 1 : least);
    check.that(enough && categories === undefined, place, "rising edges");
    check.that(
      step === undefined || (isAmount(step) && step !== 0),
      `${place}.step`,
      "a number above 0",
    );
  });
}

function checkMass(check: Checker, { count, probability }: Fields, place: string): void {
  check.that(isAmount(count) && isAmount(probability), place, "a count and a probability");
}

const binsOn = (block: Block, axis: unknown): readonly number[] =>
  (Number.isInteger(axis) && block[Number(axis)]) || [];

function checkNode(
  check: Checker,
  value: unknown,
  place: string,
  block: Block,
  depth: number,
): void {
  const node = check.fields(value, place);
  check.that(depth <= DEEPEST_TREE / 2, place, `at most ${DEEPEST_TREE / 2} levels`);
  if (!("branches" in node)) {
    checkMass(check, node, place);
    return;
  }
  const left = new Set<unknown>(binsOn(block, node.axis));
  check.that(left.size > 0, `${place}.axis`, 'a position in "axes"');
  check.each(node.branches, `${place}.branches`, ({ bins, to }, where) => {
    const fresh = isListOf(bins, (bin) => left.delete(bin)) && bins.length > 0;
    check.that(fresh, `${where}.bins`, "bins of this node that no other branch has");
    checkNode(check, to, `${where}.to`, block.with(Number(node.axis), bins as number[]), depth + 1);
  });
  check.that(left.size === 0, `${place}.branches`, "a branch for every bin");
}

function checkList(check: Checker, { rules, otherwise }: Fields, whole: Block): void {
  let open = [whole];
  check.each(rules, "rules", (rule, place, at) => {
    checkMass(check, rule, place);
    const fixed = new Set<unknown>();
    check.each(rule.conditions, `${place}.conditions`, ({ axis, bin }, where) => {
      const fits = binsOn(whole, axis).includes(bin as number) && !fixed.has(axis);
      check.that(fits, where, "a new axis and one of its bins");
      fixed.add(axis);
    });
    const { inside, rest } = carve(open, rule.conditions as Pattern);
    check.that(
      inside.length > 0 && rest.length > 0,
      place,
      "a rule that takes some of the space left, but not all",
    );
    check.that(at < LONGEST_LIST && rest.length <= MOST_BLOCKS, place, "a shorter list");
    open = rest;
  });
  checkMass(check, check.fields(otherwise, "otherwise"), "otherwise");
}
