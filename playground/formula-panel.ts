import { type Dataset, decode, encodeText } from "treesat";
import { competitionText } from "#built/src/sat/solvers/competition-text.js";
import { solveFormula } from "#built/src/sat/solvers/solve-formula.js";
import { clauseBrowser } from "./clause-browser.js";
import { button, byId, counted, download, onSubmit, say } from "./dom.js";
import { problem, solveOptions } from "./question.js";
import { TreeView } from "./tree-view.js";
import { verdictOf } from "./verdict.js";
import { onNewData, stemOf, work } from "./work.js";

type Encoded = Awaited<ReturnType<typeof encodeText>>;

const status = byId("formula-status");
const answerStatus = byId("answer-status");
const answerBox = byId<HTMLTextAreaElement>("answer");
const view = new TreeView(byId("answer-tree"));

export function setUpFormula(): void {
  onNewData(clear);
  onSubmit(byId("encode"), (values) =>
    work(status, (dataset, signal) => build(dataset, String(values.get("format")), signal)),
  );
}

function clear(): void {
  byId("formula").hidden = true;
  answerBox.value = "";
  view.show(undefined);
  say(status, "plain");
  say(answerStatus, "plain");
}

async function build(dataset: Dataset, format: string, signal: AbortSignal): Promise<void> {
  clear();
  say(status, "busy", "", "Building the formula.");
  const asked = problem();
  if (format === "cnf" && asked.objective === "errors") {
    throw new Error("Counting errors takes soft clauses, which only WCNF has.");
  }
  const wcnf = format === "wcnf" ? "classic" : undefined;
  const { encoding } = solveOptions();
  const formula = await encodeText(dataset, { ...asked, encoding, wcnf, annotate: true, signal });
  const { variables, clauses, depth, splits, notes } = formula;
  const holds = `The ${formula.encoding} encoding of the trees within depth ${depth} and ${counted(splits, "split")}.`;
  say(
    status,
    "plain",
    `${counted(variables, "variable")}, ${counted(clauses, "clause")}.`,
    [holds, ...notes].join("\n"),
  );

  const name = `${stemOf(dataset)}.${format}`;
  byId("formula-downloads").replaceChildren(
    button(`Download ${name}`, () => download(name, formula.text)),
    button("Download what treesat decode needs", () =>
      download(`${name}.decoding.json`, formula.decoding),
    ),
  );
  byId("families").replaceChildren(...clauseBrowser(formula.text));
  onSubmit(byId("decode"), () => work(answerStatus, () => showAnswer(dataset, formula)));
  byId("solve-formula").onclick = () =>
    work(answerStatus, async (_, signal) => {
      say(answerStatus, "busy", "", "Solving the formula.");
      const { solver, timeLimit } = solveOptions();
      answerBox.value = competitionText(await solveFormula(formula, { solver, timeLimit, signal }));
      await showAnswer(dataset, formula);
    });
  byId("formula").hidden = false;
}

async function showAnswer(dataset: Dataset, formula: Encoded): Promise<void> {
  view.show(undefined);
  const outcome = await decode(formula, { text: answerBox.value });
  const [tone, headline, detail] = verdictOf(outcome);
  // The page checks a model against every clause, but has no proof that none is better.
  const isClaim = outcome.status === "optimal" || outcome.status === "infeasible";
  const claim = outcome.status === "optimal" ? "Optimal" : "Impossible";
  say(
    answerStatus,
    tone,
    isClaim ? `${claim}, on the solver's word.` : headline,
    [detail, ...outcome.notes].join("\n"),
  );
  if ("tree" in outcome) view.show(outcome.tree, stemOf(dataset));
}
