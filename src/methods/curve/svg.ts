import { checkArgument, listOf, NUMBER, shaped } from "../../support/arguments.js";
import { InputError } from "../../support/errors.js";
import type { Curve } from "./curve.js";
import { isPriced } from "./text.js";

export const COLOUR = "#3b6fd4";
const MOST_LABELS = 20;

/** @internal Plot's types need those of d3, which users must not have to install. */
type Draw = (Plot: typeof import("@observablehq/plot")) => import("@observablehq/plot").PlotOptions;

/** @internal A plot in the house style, as a file. The plotting libraries load only now. */
export async function plotSvg(draw: Draw): Promise<string> {
  const [Plot, { parseHTML }] = await Promise.all([
    import("@observablehq/plot"),
    import("linkedom"),
  ]);
  const plot: { outerHTML: string } = Plot.plot({
    document: parseHTML("<html><body></body></html>").document,
    ...{ width: 640, height: 380 },
    ...{ marginLeft: 56, marginRight: 48, marginTop: 40, marginBottom: 46 },
    style: {
      fontFamily: "system-ui, Helvetica, Arial, sans-serif",
      fontSize: "12px",
      color: "#39424e",
    },
    ...draw(Plot),
  });
  // A file of its own needs the namespace, and a ground on which dark text shows.
  const ground = '<rect width="100%" height="100%" fill="#fff"/>';
  return `${plot.outerHTML.replace(/^<svg([^>]*)>/, `<svg xmlns="http://www.w3.org/2000/svg"$1>${ground}`)}\n`;
}

const POINT = shaped("a point", { splits: NUMBER, cost: NUMBER });
const CURVE = shaped("the result of `await curve(dataset)`", { points: listOf(POINT) });

/** The curve as a step plot. */
export async function curveSvg(curve: Pick<Curve, "points">): Promise<string> {
  checkArgument("curveSvg", "curve", curve, CURVE);
  const { points } = curve;
  if (points.length === 0) throw new InputError("a curve with no points cannot be plotted");
  const measure = isPriced(curve) ? "cost" : "errors";
  const largest = Math.max(1, points[points.length - 1].splits);
  const at = { x: "splits", y: "cost" };
  const text = ({ cost }: { cost: number }): string =>
    String(Number.isInteger(cost) ? cost : Number(cost.toPrecision(4)));
  return plotSvg((Plot) => ({
    ariaLabel: `${measure} of the best tree of each size`,
    x: {
      label: "splits",
      domain: [0, largest],
      ticks: Math.min(10, largest),
      tickFormat: "d",
      inset: 8,
    },
    y: { label: measure, domain: [0, points[0].cost || 1], grid: true, nice: true },
    marks: [
      Plot.ruleY([0]),
      Plot.line(points, { ...at, curve: "step-after", stroke: COLOUR, strokeWidth: 2 }),
      Plot.dot(points, { ...at, fill: COLOUR, r: 3.5, title: text }),
      Plot.text(points.length > MOST_LABELS ? [] : points, {
        ...at,
        text,
        dx: 5,
        dy: -10,
        textAnchor: "start",
      }),
    ],
  }));
}
