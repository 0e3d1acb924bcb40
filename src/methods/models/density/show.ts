import { sum } from "../../../support/numbers.js";
import type { Diagram } from "../../../tree/diagram.js";
import { amountText, plain, rowsText, setText, thresholdText } from "../../../tree/wording.js";
import {
  type Cascade,
  cascadeDiagram,
  cascadeText,
  outline,
  pictures,
  type Writers,
} from "../saved.js";
import { binSizes, presentBins } from "./axis.js";
import type { DensityList, DensityModel, DensityTree, Mass, Partition } from "./model.js";
import { densityIn, type Region, regionsOf } from "./regions.js";

export function densityWriters(model: DensityModel): Writers {
  if ("rules" in model) {
    const text = (): string => cascadeText(cascadeOf(model));
    return { text, rules: text, ...pictures(() => cascadeDiagram(cascadeOf(model)), "density") };
  }
  return {
    text: () => outline(diagramOf(model)),
    rules: () =>
      regionsOf(model)
        .map((region) => ruleText(model, region))
        .join(""),
    ...pictures(() => diagramOf(model), "density"),
  };
}

const leafOf = (region: Region): Diagram => ({
  lines: [
    `density ${amountText(densityIn(region))}`,
    rowsText(region.mass.count),
    `volume ${amountText(Math.exp(region.logVolume))}`,
  ],
  colour: 0,
  size: region.mass.count,
});

/** Such as "{red, blue}", "3..5" or "[1.5, 2) or missing". */
function binsText({ axes, columns }: DensityModel, at: number, bins: readonly number[]): string {
  const axis = axes[at];
  const present = bins.filter((bin) => bin < presentBins(axis));
  const parts: string[] = [];
  if ("categories" in axis) {
    const values = present.map((bin) => axis.categories[bin]);
    if (values.length > 0) parts.push(values.length === 1 ? plain(values[0]) : setText(values));
  } else {
    const { edges, step } = axis;
    const spell = (value: number): string =>
      thresholdText(Number(value.toPrecision(15)), columns[at].kind);
    for (const first of present.filter((bin) => !present.includes(bin - 1))) {
      let end = first;
      while (present.includes(end)) end++;
      const [from, to] = [spell(edges[first]), spell(edges[end] - (step ?? 0))];
      if (step === undefined) parts.push(`[${from}, ${to}${end === edges.length - 1 ? "]" : ")"}`);
      else parts.push(from === to ? from : `${from}..${to}`);
    }
  }
  return [...parts, ...(present.length < bins.length ? ["missing"] : [])].join(" or ");
}

function conditionText(model: DensityModel, at: number, bins: readonly number[]): string {
  const axis = model.axes[at];
  const isOneValue =
    bins.length === 1 && ("categories" in axis || (axis.step && binSizes(axis)[bins[0]] === 1));
  return `${plain(model.columns[at].name)} ${isOneValue ? "=" : "in"} ${binsText(model, at, bins)}`;
}

function ruleText(model: DensityTree, region: Region): string {
  const conditions = region.blocks[0].flatMap((bins, axis) =>
    bins.length < binSizes(model.axes[axis]).length ? [conditionText(model, axis, bins)] : [],
  );
  const lead = conditions.length > 0 ? `IF ${conditions.join(" AND ")} THEN` : "ALWAYS";
  return `${lead} ${outline(leafOf(region))}`;
}

function diagramOf(model: DensityTree): Diagram {
  const leaves = regionsOf(model).map(leafOf).reverse();
  const describe = (node: Partition<Mass>): Diagram => {
    if (!("branches" in node)) return leaves.pop() as Diagram;
    const branches = node.branches.map(({ bins, to }) => ({
      label: binsText(model, node.axis, bins),
      to: describe(to),
    }));
    const size = sum(branches.map(({ to }) => to.size ?? 0));
    return { lines: [plain(model.columns[node.axis].name), rowsText(size)], branches, size };
  };
  return describe(model.root);
}

function cascadeOf(model: DensityList): Cascade {
  const answers = regionsOf(model).map(leafOf);
  const steps = model.rules.map(({ conditions }, at) => ({
    conditions: conditions.map(({ axis, bin }) => conditionText(model, axis, [bin])),
    answer: answers[at],
  }));
  return { steps, otherwise: answers[steps.length] };
}
