import {
  type Dataset,
  type FitProgress,
  fit,
  fitSvg,
  type Outcome,
  type Progress,
  solve,
} from "treesat";
import { depthOf, splitsOf } from "#built/src/tree/tree.js";
import { plotBounds, Trace } from "./bounds-plot.js";
import { byId, figures, items, numberText, onSubmit, say, secondsText } from "./dom.js";
import { fitOptions, questionForm, solveOptions, wantsFit } from "./question.js";
import { showTab } from "./tabs.js";
import { parseSvg, TreeView } from "./tree-view.js";
import { fitVerdictOf, verdictOf } from "./verdict.js";
import { onNewData, stemOf, whileDrawing, work } from "./work.js";

const PLOT_HEIGHT = 135;
const COLOURS = { upper: "var(--upper)", lower: "var(--accent)" };

const status = byId("tree-status");
const view = new TreeView(byId("tree"));

export function setUpTree(): void {
  onNewData(() => {
    clear();
    say(status, "plain", "", "Choose a goal, and the tree will appear here.");
  });
  onSubmit(questionForm, () => {
    showTab("tree");
    // On a narrow screen the results are below the form.
    byId("tree-tab").scrollIntoView({ block: "nearest" });
    return findTree();
  });
}

export const findTree = (): Promise<void> =>
  work(status, (dataset, signal) => {
    clear();
    return (wantsFit() ? fitTree : solveExactly)(dataset, signal);
  });

function clear(): void {
  for (const id of ["figures", "sizes", "tree-notes"]) byId(id).replaceChildren();
  plotBounds(byId("bounds"), []);
  view.show(undefined);
}

async function solveExactly(dataset: Dataset, signal: AbortSignal): Promise<void> {
  say(
    status,
    "busy",
    "Solving.",
    "The tree is optimal when the two bounds meet. Stop keeps the best so far.",
  );
  const trace = new Trace(COLOURS);
  let latest: Progress | undefined;
  let drawn: Progress | undefined;
  const onProgress = (progress: Progress): void => {
    latest = progress;
    trace.add(progress);
  };
  const draw = (): void => {
    if (!latest) return;
    const { cost, lowerBound } = latest;
    // Asking for the tree takes a pass over the rows.
    if (cost !== drawn?.cost) drawn = latest;
    const tree = drawn?.tree;
    const shape = tree && { splits: splitsOf(tree.root), depth: depthOf(tree.root) };
    showFigures({ cost, lowerBound, seconds: trace.seconds, ...shape });
    plotBounds(byId("bounds"), [trace], PLOT_HEIGHT);
    view.show(tree, stemOf(dataset));
  };
  const outcome = await whileDrawing(
    solve(dataset, { ...solveOptions(), signal, onProgress }),
    draw,
  );
  trace.end(outcome);
  showOutcome(dataset, outcome);
  plotBounds(byId("bounds"), [trace], PLOT_HEIGHT);
}

async function fitTree(dataset: Dataset, signal: AbortSignal): Promise<void> {
  say(
    status,
    "busy",
    "Fitting.",
    "Depths and split costs are compared on held-out rows. Stop keeps the best so far.",
  );
  const started = performance.now();
  let latest: FitProgress | undefined;
  let drawnCost: number | undefined;
  const onProgress = (progress: FitProgress): void => {
    latest = progress;
  };
  const draw = (): void => {
    if (latest?.cost !== drawnCost) view.show(latest?.tree, stemOf(dataset));
    drawnCost = latest?.cost;
    byId("figures").replaceChildren(
      ...figures({
        Time: secondsText((performance.now() - started) / 1000),
        "Trees tried": numberText(latest?.searches),
        "Best depth": numberText(latest?.settings.maxDepth),
        "Best split cost": numberText(latest?.settings.splitPenalty),
      }),
    );
  };
  const outcome = await whileDrawing(fit(dataset, { ...fitOptions(), signal, onProgress }), draw);
  showOutcome(dataset, outcome);
  if ("tree" in outcome)
    say(status, outcome.interrupted ? "unsure" : "good", ...fitVerdictOf(outcome));
  if (outcome.sizes.length > 0) byId("sizes").replaceChildren(parseSvg(await fitSvg(outcome)));
}

function showOutcome(dataset: Dataset, outcome: Outcome): void {
  say(status, ...verdictOf(outcome));
  if (outcome.status === "infeasible") clear();
  else showFigures(outcome);
  view.show("tree" in outcome ? outcome.tree : undefined, stemOf(dataset));
  byId("tree-notes").replaceChildren(...items(outcome.notes));
}

type Figure = "cost" | "lowerBound" | "splits" | "depth" | "errors";

function showFigures(run: Partial<Record<Figure, number>> & { seconds: number }): void {
  byId("figures").replaceChildren(
    ...figures({
      Cost: numberText(run.cost),
      "Lower bound": numberText(run.lowerBound),
      Time: secondsText(run.seconds),
      Splits: numberText(run.splits),
      Depth: numberText(run.depth),
      Errors: numberText(run.errors),
    }),
  );
}
