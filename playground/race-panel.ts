import {
  type Dataset,
  InputError,
  type Outcome,
  readDataset,
  type SolveOptions,
  solve,
} from "treesat";
import { listEncodings } from "treesat/encodings";
import { plotBounds, swatch, Trace } from "./bounds-plot.js";
import { byId, checkbox, element, numberText, onSubmit, say, secondsText, table } from "./dom.js";
import { goal, questionForm, solveOptions } from "./question.js";
import { verdictOf } from "./verdict.js";
import { forThePage } from "./wording.js";
import { onNewData, whileDrawing, work } from "./work.js";

const COLOURS = [
  "#2f9e74",
  "#4f7fe0",
  "#e08a1e",
  "#d4577f",
  "#9368d6",
  "#22a3b8",
  "#a0793f",
  "#8a9a22",
  "#e0533d",
  "#7f8b96",
];
const PLOT_HEIGHT = 300;

interface Entrant {
  readonly name: string;
  readonly trace: Trace;
  /** A text if the encoding refuses the goal. */
  result?: Outcome | string;
}

const status = byId("race-status");

export async function setUpRace(): Promise<void> {
  const encodings = await listEncodings();
  const boxes = encodings.map(({ name, description }) =>
    checkbox(name, { name: "encoding", value: name, title: description, checked: true }),
  );
  // A box that is not in the form enters nobody, and keeps its tick for another goal.
  const offerEncodings = (): void => {
    const serves = (at: number): boolean =>
      encodings[at].objectives.some((each) => each === goal());
    const offered = boxes.filter((_, at) => serves(at));
    byId("entrants").replaceChildren(
      element("legend", {}, "Encodings that serve this goal"),
      ...(offered.length > 0 ? offered : ["None does. Choose a goal such as the fewest splits."]),
    );
  };
  questionForm.addEventListener("change", offerEncodings);
  offerEncodings();
  onNewData(() => {
    say(status, "plain");
    show([]);
  });
  onSubmit(byId("race"), (values) =>
    work(status, (dataset, signal) => {
      const names = values.getAll("encoding").map(String);
      return race(dataset, names, Number(values.get("timeLimit")), signal);
    }),
  );
}

async function race(
  dataset: Dataset,
  names: string[],
  timeLimit: number,
  signal: AbortSignal,
): Promise<void> {
  const options: SolveOptions = { ...solveOptions(), engine: "sat", timeLimit, signal };
  if (names.length === 0) throw new Error("Choose at least one encoding.");
  const entrants: Entrant[] = [];
  for (const [at, name] of names.entries()) {
    say(status, "busy", "Racing.", `${name} is number ${at + 1} of ${names.length}.`);
    await warmUp(options);
    if (signal.aborted) break;
    const colour = COLOURS[at % COLOURS.length];
    const trace = new Trace({ upper: colour, lower: colour });
    const entrant: Entrant = { name, trace };
    entrants.push(entrant);
    try {
      const run = solve(dataset, {
        ...options,
        encoding: name,
        onProgress: (progress) => trace.add(progress),
      });
      entrant.result = await whileDrawing(run, () => show(entrants));
      trace.end(entrant.result);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      entrant.result = forThePage(error.message);
      trace.moments.length = 0;
    }
    show(entrants);
  }
  const [winner] = entrants.filter(hasProof).sort(bySpeed);
  if (signal.aborted) say(status, "unsure", "Stopped.");
  else if (winner)
    say(
      status,
      "good",
      `${winner.name} wins,`,
      `with a proof in ${secondsText(timeToProof(winner))}.`,
    );
  else say(status, "unsure", "No encoding reached a proof.");
}

/** Otherwise whoever needs a new worker would pay for its start. */
async function warmUp({ solver, signal }: SolveOptions): Promise<void> {
  const rows = ["00a", "01b", "10b", "11a"].map(([x, y, label]) => ({ x, y, label }));
  await solve(await readDataset(rows), { engine: "sat", solver, signal });
}

const timeToProof = ({ result }: Entrant): number =>
  typeof result === "object" && ["optimal", "infeasible"].includes(result.status)
    ? result.seconds
    : Number.MAX_VALUE;
const hasProof = (entrant: Entrant): boolean => timeToProof(entrant) < Number.MAX_VALUE;
const bySpeed = (a: Entrant, b: Entrant): number => timeToProof(a) - timeToProof(b);

function show(entrants: readonly Entrant[]): void {
  plotBounds(
    byId("race-plot"),
    entrants.map(({ trace }) => trace),
    PLOT_HEIGHT,
  );
  const rows = entrants.toSorted(bySpeed).map(({ name, trace, result }) => {
    const title = element("span", {}, swatch(trace.colours.upper), name);
    if (typeof result === "string")
      return [title, "", "", "", element("span", { title: result }, result)];
    const { cost, lowerBound } = trace.moments.at(-1) ?? {};
    const seconds = secondsText(result?.seconds ?? trace.seconds);
    return [
      title,
      seconds,
      numberText(cost),
      numberText(lowerBound),
      result ? verdictOf(result)[1] : "Running…",
    ];
  });
  const head = ["Encoding", "Time", "Best tree", "Lower bound", "Result"];
  byId("standings").replaceChildren(rows.length > 0 ? table("Standings", head, rows) : "");
}
