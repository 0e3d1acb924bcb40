import { keepFlagsInErrors } from "#built/src/support/wording.js";
import { openExample, setUpData } from "./data-panel.js";
import { setUpFormula } from "./formula-panel.js";
import { setUpProof } from "./proof-panel.js";
import { setUpQuestion } from "./question.js";
import { setUpRace } from "./race-panel.js";
import { setUpTabs } from "./tabs.js";
import { findTree, setUpTree } from "./tree-panel.js";
import { setUpStopping } from "./work.js";

async function main(): Promise<void> {
  keepFlagsInErrors();
  setUpTabs();
  setUpStopping();
  setUpData();
  setUpTree();
  setUpFormula();
  setUpProof();
  await setUpQuestion();
  await setUpRace();
  // A first result shows what the page is for sooner than any explanation.
  await openExample("iris.csv");
  await findTree();
}

void main();
