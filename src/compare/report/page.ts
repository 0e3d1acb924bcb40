import { counted } from "../../data/cells.js";
import { sum } from "../../support/numbers.js";
import { defined, distinct } from "../collections.js";
import type { RunRecord } from "../record.js";
import type { Analysis } from "./analysis.js";
import { penLine, pensOf } from "./cactus-svg.js";
import { breakdownsOf } from "./families.js";
import { familiesPlot } from "./families-plot.js";
import type { Group, Instance } from "./instances.js";
import { PAGE_STYLE } from "./page-style.js";
import { anytimePlot, boundsPlot, cactusPlot, type Pens, scatterPlot } from "./plots.js";
import { instanceTable, summaryTable } from "./tables.js";
import { htmlTable, htmlText } from "./text-formats.js";

/** More would make the page heavy. The tables and the other plots hold every instance. */
const MOST_BOUNDS_PLOTS = 24;

const GLOSSARY = {
  solved: "Runs that end in a proof, of those that the contestant supports.",
  "PAR2, PAR10": "Mean seconds, with an unsolved run counted at 2 or 10 times its limit.",
  CPI: "The confined primal integral: 0 for the best tree at once, 1 for no tree at all.",
  "time /":
    "The geometric mean of the ratios, on as many instances as the brackets say. With >, some runs count at their limit.",
  "variables …":
    "Geometric means for each run's last formula, on the instances where all that build formulas built one.",
  conflicts: "The geometric mean, on the instances that all who reveal it have solved.",
};

/** One file with no script, and no reference to any other file. */
export function htmlPage(analysis: Analysis, title = "treesat comparison"): string {
  const { records, contradictions, notes } = analysis;
  const groups = defined([...analysis.groups, analysis.overall]);
  const links = groups.map(({ name }, at) => `<a href="#problem-${at}">${htmlText(name)}</a>`);
  const pens = pensOf(analysis);
  const terms = Object.entries(GLOSSARY).map(
    ([term, meaning]) => `<dt>${term}</dt><dd>${htmlText(meaning)}</dd>`,
  );
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${htmlText(title)}</title>
<style>${PAGE_STYLE}</style>
</head>
<body>
<header>
<h1>${htmlText(title)}</h1>
${headlines(records)
  .map((line) => `<p>${htmlText(line)}</p>`)
  .join("\n")}
${groups.length > 1 ? `<nav>${links.join("")}</nav>` : ""}
</header>
<main>
${listSection(' role="alert"', "These results contradict each other", contradictions)}
${groups.map((group, at) => groupSection(analysis, group, at, pens)).join("\n")}
${listSection("", "Notes", notes)}
</main>
<footer><dl>${terms.join("")}</dl></footer>
</body>
</html>
`;
}

function headlines(all: readonly RunRecord[]): string[] {
  const records = all.filter(({ status }) => status !== "unsupported");
  if (records.length === 0) return ["There are no runs to show."];
  const values = (describe: (run: RunRecord) => unknown): unknown[] =>
    distinct(records.map(describe));
  const extent = [
    counted(values((run) => run.dataset).length, "data set"),
    counted(values((run) => run.contestant).length, "contestant"),
    counted(values((run) => run.seed).length, "seed"),
    counted(records.length, "run"),
    `${values((run) => run.timeLimit).join(" or ")} s a run`,
  ];
  const setUps = values(
    ({ machine, versions }) =>
      `${machine.processor}, ${counted(Number(machine.cores), "core")}, ${counted(Number(machine.jobs), "run")} at a time · treesat ${versions.treesat} · Node.js ${versions.node}`,
  );
  return [extent.join(" · "), ...setUps.map(String)];
}

function listSection(attributes: string, heading: string, items: readonly string[]): string {
  if (items.length === 0) return "";
  const list = items.map((item) => `<li>${htmlText(item)}</li>`).join("\n");
  return `<section${attributes}><h2>${heading}</h2><ul>${list}</ul></section>`;
}

const figureOf = (plot: string, caption: string, aside = ""): string =>
  `<figure><figcaption>${htmlText(caption)} <small>${htmlText(aside)}</small></figcaption>${plot}</figure>`;

const fold = (heading: string, hint: string, content: string, open = false): string =>
  `<details${open ? " open" : ""}><summary>${htmlText(heading)}</summary><p class="hint">${hint}</p>${content}</details>`;

function groupSection(analysis: Analysis, group: Group, at: number, pens: Pens): string {
  const mark = (name: string): string =>
    `<svg class="pen" width="20" height="8" aria-hidden="true">${penLine(pens(name), 4)}</svg>`;
  const parts = [
    `<h2>${htmlText(group.name)}<small>${counted(group.instances.length, "instance")}</small></h2>`,
    htmlTable(summaryTable(analysis, group), mark),
  ];
  if (group.mode === "count") {
    parts.push(familiesFold(group, pens));
    parts.push(fold("Every instance", "Literals.", htmlTable(instanceTable(group)), true));
  } else {
    const cactus = figureOf(cactusPlot(group, pens), "Proofs", "higher is better");
    const hasCosts = group.instances.some(({ best }) => best !== undefined);
    const found = group.instances[0].expected === undefined ? "Trees found" : "Models found";
    const anytime = hasCosts ? figureOf(anytimePlot(group, pens), found, "lower is better") : "";
    parts.push(`<div class="plots">${cactus}${anytime}</div>`, scatterFold(analysis, group, pens));
    if (group !== analysis.overall) {
      parts.push(familiesFold(group, pens), boundsFold(group, pens), instanceFold(group));
    }
  }
  return `<section id="problem-${at}">\n${parts.join("\n")}\n</section>`;
}

/** Against the baseline, or else the contestant with the best PAR2. */
function scatterFold({ standings, baseline }: Analysis, group: Group, pens: Pens): string {
  if (group.contestants.length < 2) return "";
  const [leader] = standings
    .filter(({ problem }) => problem === group.name)
    .sort((a, b) => Number(a.par2) - Number(b.par2));
  const rival = group.contestants.find((name) => name === baseline) ?? leader.contestant;
  const plots = group.contestants
    .filter((name) => name !== rival)
    .map((name) => `<figure>${scatterPlot(group, name, rival, pens)}</figure>`);
  const hint =
    "Seconds on each instance. Below the diagonal is faster; a cross marks an unsolved run.";
  return fold(`Against ${rival}`, hint, `<div class="plots small">${plots.join("")}</div>`, true);
}

function familiesFold(group: Group, pens: Pens): string {
  const plots = breakdownsOf(group).map((each) =>
    figureOf(familiesPlot(each, pens), each.contestant),
  );
  if (plots.length === 0) return "";
  const which = group.mode === "count" ? "the whole formula" : "each run's last formula";
  const hint = `The mean size of ${which}. A bar is the family's share; in brackets is its equation in the paper.`;
  return fold("Clause families", hint, `<div class="plots wide">${plots.join("")}</div>`, true);
}

function boundsFold({ instances }: Group, pens: Pens): string {
  const effort = ({ runs }: Instance): number =>
    sum([...runs.values()].map(([{ trace, seconds }]) => (trace.length > 0 ? seconds : 0)));
  const traced = instances.filter(effort).sort((a, b) => effort(b) - effort(a));
  if (traced.length === 0) return "";
  const plots = traced
    .slice(0, MOST_BOUNDS_PLOTS)
    .map((instance) => figureOf(boundsPlot(instance, pens), instance.name));
  const extent = traced.length > plots.length ? ` These are the ${plots.length} hardest.` : "";
  const hint = `The best cost is thick, the lower bound thin.${extent}`;
  return fold("Bounds over time", hint, `<div class="plots small">${plots.join("")}</div>`);
}

function instanceFold(group: Group): string {
  const hint =
    "Seconds to a proof, or else [lower bound, best cost]. A cost with ? is the best known.";
  return fold("Every instance", hint, htmlTable(instanceTable(group)));
}
