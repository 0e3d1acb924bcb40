import { ARRAY, checkArgument, OBJECT, shaped } from "../../support/arguments.js";
import { InputError } from "../../support/errors.js";
import { COLOUR, plotSvg } from "../curve/svg.js";
import type { FitOutcome, FitSize } from "./outcome.js";

const CHOSEN_COLOUR = "#d9480f";
const OUTCOME = shaped("the result of `await fit(dataset)`", { sizes: ARRAY, settings: OBJECT });

/** Held-out accuracy, or squared error, against size: a dot per setting, and the best so far. */
export async function fitSvg(outcome: Pick<FitOutcome, "sizes" | "settings">): Promise<string> {
  checkArgument("fitSvg", "outcome", outcome, OUTCOME);
  const { sizes, settings } = outcome;
  if (sizes.length === 0) throw new InputError("no setting was rated, so there is nothing to plot");
  const isAccuracy = sizes[0].accuracy !== undefined;
  const measure = isAccuracy ? "held-out accuracy (%)" : "held-out mean squared error";
  const errorOf = (size: FitSize): number => size.meanSquaredError ?? 1 - Number(size.accuracy);
  const front: FitSize[] = [];
  for (const size of sizes) {
    if (front.length === 0 || errorOf(size) < errorOf(front[front.length - 1])) front.push(size);
  }
  const chosen = sizes.filter(
    (size) => size.maxDepth === settings.maxDepth && size.splitPenalty === settings.splitPenalty,
  );
  const at = {
    x: ({ splits }: FitSize) => splits + 1,
    y: (size: FitSize) => size.meanSquaredError ?? 100 * Number(size.accuracy),
  };
  const title = (size: FitSize): string => `depth ${size.maxDepth}, penalty ${size.splitPenalty}`;
  const most = at.x(sizes[sizes.length - 1]);
  const ticks = [1, 10, 100, 1e3, 1e4].flatMap((power) => [power, 2 * power, 5 * power]);
  return plotSvg((Plot) => ({
    ariaLabel: `${measure} against the size of the tree`,
    x: {
      ...{ label: "leaves", type: "log", domain: [1, Math.max(2, most)], inset: 12 },
      ...{ ticks: ticks.filter((tick) => tick <= Math.max(2, most)), tickFormat: String },
    },
    y: { label: measure, grid: true, nice: true, inset: 12 },
    marks: [
      Plot.dot(sizes, { ...at, fill: "#b9c4d6", r: 2.5, title }),
      Plot.line(front, { ...at, stroke: COLOUR, strokeWidth: 2 }),
      Plot.dot(chosen, { ...at, fill: CHOSEN_COLOUR, r: 5, title }),
      Plot.text(chosen, { ...at, text: () => "chosen", fill: CHOSEN_COLOUR, dy: -14 }),
    ],
  }));
}
