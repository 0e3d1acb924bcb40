import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { range } from "../../support/numbers.js";
import { isSolved, type RunRecord } from "../record.js";
import { type Group, type Instance, runsOf, typicalSeconds } from "./instances.js";
import { LEAST_SECONDS, mean, penalisedSeconds, primalGap } from "./measures.js";
import { figure } from "./tables.js";
import { visible } from "./text-formats.js";

/** How a contestant is drawn. Dashes take over when the colours run out. */
export interface Pen {
  readonly stroke: string;
  readonly strokeDasharray?: string;
}

export type Pens = (contestant: string) => Pen;

const COLOURS = "#3b6fd4 #e8833a #2a9d78 #d64562 #8b62d0 #3bb0cf #c9a21b #d873b8 #8d6748 #7d8796";
const DASHES = [undefined, "6 3", "2 3"];

export function pensFor(contestants: readonly string[]): Pens {
  const colours = COLOURS.split(" ");
  return (contestant) => {
    const at = contestants.indexOf(contestant);
    const round = Math.floor(at / colours.length);
    return { stroke: colours[at % colours.length], strokeDasharray: DASHES[round % DASHES.length] };
  };
}

export const FONT = "system-ui, -apple-system, Segoe UI, Helvetica, Arial, sans-serif";

export function draw(description: string, options: Plot.PlotOptions): string {
  const { document } = parseHTML("<html><body></body></html>");
  const plot: { outerHTML: string } = Plot.plot({
    ...{
      width: 540,
      height: 330,
      marginLeft: 46,
      marginRight: 18,
      marginTop: 28,
      marginBottom: 42,
    },
    style: { fontFamily: FONT, fontSize: "12px" },
    ariaLabel: description,
    document,
    ...options,
  });
  return plot.outerHTML;
}

/** From a power of ten below the shortest time, to the longest. */
function timeAxis(
  times: readonly number[],
  label = "seconds",
): Plot.ScaleOptions & { domain: number[] } {
  const most = times.reduce((a, b) => Math.max(a, b), 10 * LEAST_SECONDS);
  const least = times.reduce((a, b) => Math.min(a, b), most / 10);
  const first = Math.floor(Math.log10(Math.max(least, LEAST_SECONDS)));
  const decades = range(Math.floor(Math.log10(most)) - first + 1);
  const digits = most < 300 * 10 ** first ? [1, 3] : [1];
  const ticks = decades
    .flatMap((at) => digits.map((digit) => Number(`${digit}e${first + at}`)))
    .filter((tick) => tick <= most);
  const domain = [ticks[0], most];
  return { type: "log", domain, ticks, tickFormat: String, label, grid: true, clamp: true };
}

function wholeAxis(least: number, most: number, label: string): Plot.ScaleOptions {
  const ticks = Math.max(1, Math.min(6, Math.floor(most - least)));
  return { domain: [least, most], ticks, tickFormat: "~f", label, grid: true };
}

const steps = (points: readonly (readonly number[])[], options: Plot.LineOptions): Plot.Line =>
  Plot.line(points, { curve: "step-after", strokeWidth: 2, ...options });

/** How many runs each contestant solves within each time. */
export function cactusPlot(group: Group, pens: Pens, size: Plot.PlotOptions = {}): string {
  const runs = group.contestants.map((name) => runsOf(group.instances, name));
  const x = timeAxis(runs.flat().flatMap((run) => [penalisedSeconds(run), run.timeLimit]));
  const marks = group.contestants.map((name, at) => {
    const times = runs[at].filter(isSolved).map((run) => penalisedSeconds(run));
    const points = times.sort((a, b) => a - b).map((time, before) => [time, before + 1]);
    const title = visible(`${name}: ${times.length} of ${runs[at].length} solved`);
    const curve = [[x.domain[0], 0], ...points, [x.domain[1], times.length]];
    return steps(curve, { ...pens(name), title: () => title });
  });
  const y = wholeAxis(0, Math.max(...runs.map(({ length }) => length)), "runs solved");
  return draw("cactus plot", { x, y, marks, ...size });
}

const SAMPLES = 120;

/** The mean primal gap over time, on the instances where any tree is known. */
export function anytimePlot({ instances, contestants }: Group, pens: Pens): string {
  const all = contestants.flatMap((name) => runsOf(instances, name));
  const x = timeAxis(all.flatMap((run) => [run.trace[0]?.[0] ?? run.timeLimit, run.timeLimit]));
  const [from, to] = x.domain;
  const marks = contestants.map((name) => {
    const scored = instances.flatMap(({ best, runs }) =>
      best === undefined ? [] : (runs.get(name) ?? []).map((run) => ({ run, best })),
    );
    const points = range(SAMPLES + 1).map((at) => {
      const time = from * (to / from) ** (at / SAMPLES);
      const gap = mean(scored.map(({ run, best }) => primalGap(costAt(run, time), best)));
      return [time, gap ?? Number.NaN];
    });
    return steps(points, { ...pens(name), title: () => visible(name) });
  });
  const y = { domain: [0, 1], tickFormat: ".0%", label: "mean gap to the best cost", grid: true };
  return draw("anytime plot", { x, y, marks });
}

const costAt = ({ trace }: RunRecord, time: number): number | null =>
  trace.findLast(([seconds]) => seconds <= time)?.[1] ?? null;

/** One dot an instance. Below the diagonal, `contestant` is faster than `rival`. */
export function scatterPlot(
  { instances }: Group,
  contestant: string,
  rival: string,
  pens: Pens,
): string {
  const dots = instances.flatMap(({ name, group, runs }) => {
    const [own, theirs] = [runs.get(contestant), runs.get(rival)];
    const [x, y] = [typicalSeconds(theirs), typicalSeconds(own)];
    if (!own || !theirs || x === undefined || y === undefined) return [];
    const title = visible(`${name}, ${group}: ${figure(y)} s against ${figure(x)} s`);
    return { x, y, title, solved: [...own, ...theirs].every(isSolved) };
  });
  const axis = timeAxis(dots.flatMap(({ x, y }) => [x, y]));
  const { stroke } = pens(contestant);
  const shared = { x: "x", y: "y", title: "title", r: 3.5 };
  const diagonal = axis.domain.map((end) => [end, end]);
  return draw("scatter plot", {
    ...{ width: 290, height: 296 },
    x: { ...axis, label: shortened(rival) },
    y: { ...axis, label: shortened(contestant) },
    marks: [
      Plot.line(diagonal, { strokeOpacity: 0.35, strokeWidth: 1 }),
      Plot.dot(
        dots.filter(({ solved }) => solved),
        { ...shared, fill: stroke, fillOpacity: 0.75 },
      ),
      Plot.dot(
        dots.filter(({ solved }) => !solved),
        { ...shared, stroke, symbol: "times" },
      ),
    ],
  });
}

export function shortened(name: string, most = 36): string {
  const characters = [...visible(name)];
  return (characters.length > most ? [...characters.slice(0, most - 1), "…"] : characters).join("");
}

/** The best cost and the lower bound over time, for each contestant's first seed. */
export function boundsPlot(instance: Instance, pens: Pens): string {
  const runs = [...instance.runs.values()]
    .map(([run]) => run)
    .filter(({ trace }) => trace.length > 0);
  const x = timeAxis(runs.flatMap(({ trace, seconds }) => [trace[0][0], seconds]));
  const marks = runs.flatMap(({ contestant, trace, seconds, cost, lowerBound = 0 }) => {
    const points = [...trace, [seconds, cost ?? null, lowerBound] as const];
    const column = (at: 1 | 2): number[][] =>
      points.map((point) => [Math.max(point[0], LEAST_SECONDS), point[at] ?? Number.NaN]);
    const { stroke } = pens(contestant);
    const title = (): string => visible(contestant);
    return [
      steps(column(2), { stroke, title, strokeWidth: 1, strokeOpacity: 0.7 }),
      steps(column(1), { ...pens(contestant), title }),
      Plot.dot(column(1).slice(-1), { fill: stroke, r: 3, title }),
    ];
  });
  const most = Math.max(
    1,
    ...runs.flatMap(({ trace }) => trace.map(([, cost, bound]) => cost ?? bound)),
  );
  return draw("bounds plot", { width: 290, height: 200, x, y: wholeAxis(0, most, "cost"), marks });
}
