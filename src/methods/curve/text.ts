import { columnsText } from "../../tree/wording.js";
import type { Curve } from "./curve.js";

/** Whether the curve's cost is anything but its errors. */
export const isPriced = ({ points }: Pick<Curve, "points">): boolean =>
  points.some(({ cost, errors }) => cost !== errors);

export function curveText(curve: Curve): string {
  const { status, points, provenSplits, seconds } = curve;
  const keys = ["splits", "nodes", "depth", "errors", "cost"] as const;
  const shown = isPriced(curve) ? keys : keys.slice(0, -1);
  const rows = points.map((point) =>
    shown.map((key) => String(Number(point[key].toPrecision(12)))),
  );
  const table = points.length > 0 ? `${columnsText([shown, ...rows], 0)}\n` : "";
  const reach = provenSplits === undefined ? "no size" : `up to ${provenSplits} splits`;
  const verdict = {
    optimal: "the whole curve is proven",
    feasible: `stopped early, proven ${reach}`,
    infeasible: "no tree meets the constraints",
    unknown: `stopped early with no tree, having tried ${reach}`,
  }[status];
  return `${table}${status}: ${verdict} (${seconds.toFixed(2)} s)\n`;
}
