import * as Plot from "@observablehq/plot";
import type { Outcome, Progress } from "treesat";
import { element } from "./dom.js";

/** A run's two bounds at one moment. */
export interface Moment {
  readonly seconds: number;
  readonly cost?: number;
  readonly lowerBound: number;
}

/** How a run's bounds moved. */
export class Trace {
  readonly moments: Moment[] = [];
  proven = false;
  private readonly started = performance.now();
  private ended = false;

  constructor(readonly colours: { readonly upper: string; readonly lower: string }) {}

  get seconds(): number {
    return this.ended
      ? (this.moments.at(-1)?.seconds ?? 0)
      : (performance.now() - this.started) / 1000;
  }

  add({ seconds, cost, lowerBound }: Pick<Progress, keyof Moment>): void {
    this.moments.push({ seconds, cost, lowerBound });
  }

  end(outcome: Outcome): void {
    this.ended = true;
    this.proven = outcome.status === "optimal";
    if (outcome.status === "infeasible") this.moments.length = 0;
    else this.add(outcome);
  }
}

const SHORTEST_SECONDS = 0.001;

export const swatch = (colour: string, className = ""): HTMLElement => {
  const line = element("span", { className: `swatch ${className}` });
  line.style.color = colour;
  return line;
};

/** Time is on a log scale, since most of the movement comes early. */
function marksOf({ moments, seconds, proven, colours }: Trace, filled: boolean): Plot.Markish[] {
  const steps = [...moments, { ...moments[moments.length - 1], seconds }];
  const x = (moment: Moment): number => Math.max(moment.seconds, SHORTEST_SECONDS);
  const line = { x, curve: "step-after", strokeWidth: 2 } as const;
  return [
    filled &&
      Plot.areaY(steps, {
        ...line,
        y1: "lowerBound",
        y2: "cost",
        fill: "currentColor",
        fillOpacity: 0.08,
      }),
    Plot.line(steps, { ...line, y: "lowerBound", stroke: colours.lower, strokeDasharray: "2 4" }),
    Plot.line(steps, { ...line, y: "cost", stroke: colours.upper }),
    proven && Plot.dot(steps.slice(-1), { x, y: "cost", fill: colours.lower, r: 5 }),
  ].filter((mark) => mark !== false);
}

const redraws = new WeakMap<Element, () => void>();
const widths = new WeakMap<Element, number>();
const resizes = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    if (widths.get(target) !== target.clientWidth)
      requestAnimationFrame(() => redraws.get(target)?.());
  }
});

/** Draws the traces into `holder`, and again whenever its width changes. */
export function plotBounds(holder: HTMLElement, all: readonly Trace[], height = 0): void {
  redraws.set(holder, () => plotBounds(holder, all, height));
  resizes.observe(holder);
  const traces = all.filter(({ moments }) => moments.length > 0);
  holder.replaceChildren();
  if (traces.length === 0) return;

  const alone = all.length === 1;
  const { upper, lower } = alone ? traces[0].colours : { upper: "inherit", lower: "inherit" };
  holder.append(
    element(
      "div",
      { className: "key" },
      element("span", {}, swatch(upper), "best tree"),
      element("span", {}, swatch(lower, "dashed"), "proven lower bound"),
    ),
  );
  widths.set(holder, holder.clientWidth);
  holder.append(
    Plot.plot({
      width: holder.clientWidth || 600,
      height,
      marginTop: 22,
      marginLeft: 46,
      marginBottom: 34,
      style: { fontSize: "11px", background: "none" },
      ariaLabel: "The cost of the best tree and the lower bound, over time",
      x: { type: "log", label: "seconds", ticks: 4, tickFormat: "~f", inset: 6 },
      y: { label: "cost", grid: true, nice: true, zero: true, ticks: 4 },
      marks: traces.flatMap((trace) => marksOf(trace, alone)),
    }),
  );
}
