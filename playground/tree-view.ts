import { showTree, type Tree } from "treesat";
import { TREE_FORMATS } from "#built/src/tree/show.js";
import { splitsOf } from "#built/src/tree/tree.js";
import { button, checkbox, download, element, scroller } from "./dom.js";

/** A larger tree is folded at first, as it would be too small to read. */
const MOST_SPLITS_UNFOLDED = 24;
const FOLDED_LEVELS = 4;
const EXTENSIONS: Readonly<Record<string, string>> = {
  text: "txt",
  rules: "rules.txt",
  mermaid: "mmd",
  python: "py",
  postgresql: "postgresql.sql",
  mysql: "mysql.sql",
};

/** `showTree` has escaped every text in it, and the page's policy would run no script anyway. */
export const parseSvg = (text: string): Element =>
  new DOMParser().parseFromString(text, "image/svg+xml").documentElement;

/** A tree's picture, with a way to download it in every format. */
export class TreeView {
  private readonly drawing = scroller("The tree", "drawing whole");
  private readonly levels = element("input", {
    type: "number",
    min: "0",
    oninput: () => this.draw(),
  });
  private readonly view: HTMLElement;
  private shown?: { readonly tree: Tree; readonly stem: string };

  constructor(private readonly holder: HTMLElement) {
    const formats = ["json", ...TREE_FORMATS].map((name) => new Option(name));
    const format = element("select", {}, ...formats);
    const actions = element(
      "div",
      { className: "actions" },
      element("label", {}, "Levels shown", this.levels),
      checkbox("Full size", { onchange: () => this.drawing.classList.toggle("whole") }),
      element("label", {}, "Export as", format),
      button("Download", () => this.download(format.value)),
    );
    this.view = element("div", { className: "tree-view" }, this.drawing, actions);
  }

  show(tree: Tree | undefined, stem = "tree"): void {
    if (tree === this.shown?.tree) return;
    this.shown = tree && { tree, stem };
    this.draw();
    if (!tree) this.view.remove();
    else if (!this.view.isConnected) this.holder.append(this.view);
  }

  private draw(): void {
    if (!this.shown) return;
    const { tree } = this.shown;
    const usual = splitsOf(tree.root) > MOST_SPLITS_UNFOLDED ? FOLDED_LEVELS : undefined;
    const { value, validity } = this.levels;
    this.levels.placeholder = String(usual ?? "all");
    const maxDepth = value !== "" && validity.valid ? Number(value) : usual;
    this.drawing.replaceChildren(parseSvg(showTree(tree, "svg", { maxDepth })));
  }

  private download(format: string): void {
    if (!this.shown) return;
    const { tree, stem } = this.shown;
    const text = format === "json" ? `${JSON.stringify(tree, null, 2)}\n` : showTree(tree, format);
    download(`${stem}.${EXTENSIONS[format] ?? format}`, text);
  }
}
