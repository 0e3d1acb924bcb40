import { AnnotatedFormula } from "./annotated-formula.js";
import { button, checkbox, element, numberText, scroller } from "./dom.js";

const PAGE_CLAUSES = 100;

/** A list of a formula's families, beside the clauses of the chosen one. */
export function clauseBrowser(text: string): HTMLElement[] {
  const formula = new AnnotatedFormula(text);
  const options = [...formula.families].map(
    ([heading, starts]) => new Option(`${heading} · ${numberText(starts.length)}`, heading),
  );
  const menu = element("select", { size: 10 }, ...options);
  const lines = scroller("Clauses", "clauses");
  const position = element("span", { role: "status" });
  let [first, asNumbers] = [0, false];

  const showFrom = (wanted: number): void => {
    const starts = formula.families.get(menu.value) ?? [];
    if (wanted < 0 || wanted >= starts.length) return;
    first = wanted;
    const page = starts.slice(first, first + PAGE_CLAUSES);
    const clauses = page.map((start) =>
      asNumbers ? formula.lineAt(start) : formula.spelledAt(start),
    );
    lines.replaceChildren(element("pre", {}, clauses.join("\n")));
    lines.scrollTo(0, 0);
    position.textContent = `${numberText(first + 1)} to ${numberText(first + page.length)} of ${numberText(starts.length)}`;
  };
  const toggleNumbers = (): void => {
    asNumbers = !asNumbers;
    showFrom(first);
  };
  menu.onchange = () => showFrom(0);
  menu.selectedIndex = 0;
  showFrom(0);

  const actions = element(
    "div",
    { className: "actions" },
    button("Previous", () => showFrom(first - PAGE_CLAUSES)),
    button("Next", () => showFrom(first + PAGE_CLAUSES)),
    position,
    checkbox("As numbers", { onchange: toggleNumbers }),
  );
  return [
    element("label", {}, "Families of clauses", menu),
    element("div", { className: "clause-view" }, lines, actions),
  ];
}
