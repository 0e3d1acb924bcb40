// The form that says what to find, and how.
import type { FitOptions, Objective, Problem, SolveOptions } from "treesat";
import { listEncodings } from "treesat/encodings";
import { byId } from "./dom.js";

export const questionForm = byId<HTMLFormElement>("question");

const field = (name: string): HTMLInputElement =>
  questionForm.elements.namedItem(name) as HTMLInputElement;

const DEFAULT_DEPTH = "3";

export const goal = (): string => field("goal").value;
export const wantsFit = (): boolean => goal().startsWith("fit");

/** Undefined if the field is empty, or does not apply to the goal. */
function textIn(name: string): string | undefined {
  const { disabled, type, checked, value } = field(name);
  return disabled || (type === "checkbox" && !checked) ? undefined : value || undefined;
}

function numberIn(name: string): number | undefined {
  const text = textIn(name);
  return text === undefined ? undefined : Number(text);
}

export const fitOptions = (): FitOptions => ({
  loss: goal() === "fit-squared" ? "squared" : undefined,
  minLeaf: numberIn("minLeaf"),
  timeLimit: numberIn("timeLimit"),
});

export function problem(): Problem {
  if (wantsFit())
    throw new Error("This needs an exact goal. Choose one, such as the fewest splits.");
  return {
    ...(goal() === "squared" ? { loss: "squared" } : { objective: goal() as Objective }),
    maxDepth: numberIn("maxDepth"),
    maxSplits: numberIn("maxSplits"),
    splitPenalty: numberIn("splitPenalty"),
    minLeaf: numberIn("minLeaf"),
    conflicts: textIn("conflicts") as Problem["conflicts"],
  };
}

export const solveOptions = (): SolveOptions => ({
  ...problem(),
  timeLimit: numberIn("timeLimit"),
  engine: textIn("engine") as SolveOptions["engine"],
  encoding: textIn("encoding"),
  solver: textIn("solver"),
});

/** Fields that do not apply are disabled, which hides them. */
function showFields(): void {
  const [fits, countsErrors] = [wantsFit(), goal() === "errors" || goal() === "squared"];
  const maySat = !fits && goal() !== "squared" && field("engine").value !== "search";
  const applies = {
    maxDepth: !fits,
    maxSplits: !fits,
    splitPenalty: countsErrors,
    conflicts: !fits && !countsErrors,
    engine: !fits && goal() !== "squared",
    encoding: maySat,
    solver: maySat,
  };
  for (const [name, wanted] of Object.entries(applies)) field(name).disabled = !wanted;
  field("timeLimit").placeholder = fits ? "30" : "any";
  byId("solve").textContent = fits ? "Fit" : "Solve";
}

let goalWasChosen = false;

/** Sets the goal that suits the data, unless the user has chosen one. */
export function suggestGoal(suggested: "fit" | "size"): void {
  if (goalWasChosen) return;
  field("goal").value = suggested;
  questionForm.dispatchEvent(new Event("change"));
}

export async function setUpQuestion(): Promise<void> {
  let suggestedDepth = false;
  field("maxDepth").oninput = () => {
    suggestedDepth = false;
  };
  // Fewest errors needs a limit, which a pure tree would then often fail to meet.
  field("goal").onchange = () => {
    goalWasChosen = true;
    const depth = field("maxDepth");
    if (suggestedDepth) depth.value = "";
    suggestedDepth = ["errors", "squared"].includes(goal()) && depth.value === "";
    if (suggestedDepth) depth.value = DEFAULT_DEPTH;
  };
  questionForm.onchange = showFields;
  showFields();
  const names = (await listEncodings()).map(({ name }) => new Option(name));
  field("encoding").append(new Option("automatic", ""), ...names);
}
