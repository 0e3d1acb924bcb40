import { type Dataset, solve, verify } from "treesat";
import {
  button,
  byId,
  counted,
  download,
  element,
  items,
  onFile,
  say,
  secondsText,
} from "./dom.js";
import { solveOptions } from "./question.js";
import { TreeView } from "./tree-view.js";
import { verdictOf } from "./verdict.js";
import { onNewData, stemOf, work } from "./work.js";

const status = byId("proof-status");
const details = byId("proof");

export function setUpProof(): void {
  onNewData(() => {
    say(status, "plain");
    details.replaceChildren();
  });
  byId("certify").onclick = () => work(status, certify);
  onFile(byId("certificate"), (file) =>
    work(status, async (dataset, signal) =>
      check(file.name, new Uint8Array(await file.arrayBuffer()), dataset, signal),
    ),
  );
}

async function certify(dataset: Dataset, signal: AbortSignal): Promise<void> {
  details.replaceChildren();
  say(status, "busy", "", "Solving, and recording the proof.");
  const outcome = await solve(dataset, { ...solveOptions(), certificate: true, signal });
  const { certificate, notes } = outcome;
  if (!(certificate instanceof Uint8Array)) {
    return say(
      status,
      "unsure",
      "No certificate was finished.",
      [verdictOf(outcome)[2], ...notes].join("\n"),
    );
  }
  const name = `${stemOf(dataset)}.certificate`;
  await check(name, certificate, dataset, signal);
  details.prepend(
    element(
      "div",
      { className: "actions" },
      button(`Download ${name}`, () => download(name, certificate)),
    ),
  );
}

async function check(
  name: string,
  bytes: Uint8Array,
  dataset: Dataset,
  signal: AbortSignal,
): Promise<void> {
  details.replaceChildren();
  say(status, "busy", "", `Checking ${name}`);
  const { proven, trusted, notes, lemmas, seconds, tree } = await verify(bytes, dataset, {
    signal,
  });
  say(
    status,
    "good",
    "The certificate holds.",
    `${counted(lemmas, "step")} checked in ${secondsText(seconds)}.`,
  );
  const picture = element("div");
  details.replaceChildren(
    element("h3", {}, "What it proves"),
    element("ul", { className: "notes" }, ...items([...proven, ...notes])),
    element("h3", {}, "What you must still trust"),
    element("ul", { className: "notes" }, ...items(trusted)),
    picture,
  );
  new TreeView(picture).show(tree, stemOf(dataset));
}
