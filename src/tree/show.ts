import { describeValue } from "../support/arguments.js";
import { InputError } from "../support/errors.js";
import { checkOptions, type OptionTable, wholeNumber } from "../support/option-table.js";
import { requireTree } from "./check.js";
import { diagramOf } from "./diagram.js";
import { foldTree } from "./fold.js";
import { drawDot, drawMermaid, mermaidWarnings } from "./graphs.js";
import { javascriptOf } from "./javascript.js";
import { pandasWarnings, pythonOf } from "./python.js";
import { sqlOf } from "./sql.js";
import { MYSQL, POSTGRESQL, SQLITE } from "./sql-dialects.js";
import { drawSvg } from "./svg.js";
import { rulesText, treeText } from "./text.js";
import type { Tree } from "./tree.js";
import { plain } from "./wording.js";

type Writers = Readonly<Record<string, (tree: Tree) => string>>;

const VIEWS: Writers = {
  text: treeText,
  svg: (tree) =>
    drawSvg(diagramOf(tree), { title: plain(tree.target), legend: tree.classes.map(plain) }),
  dot: (tree) => drawDot(diagramOf(tree)),
  mermaid: (tree) => drawMermaid(diagramOf(tree)),
  rules: rulesText,
};

const PROGRAMS: Writers = {
  sql: (tree) => sqlOf(tree, SQLITE),
  postgresql: (tree) => sqlOf(tree, POSTGRESQL),
  mysql: (tree) => sqlOf(tree, MYSQL),
  js: javascriptOf,
  python: pythonOf,
};

export const PROGRAM_FORMATS: readonly string[] = Object.keys(PROGRAMS);
export const TREE_FORMATS: readonly string[] = [...Object.keys(VIEWS), ...PROGRAM_FORMATS];

export interface ShowOptions {
  /** The most levels of splits to show. Each part below them is folded into one box. */
  readonly maxDepth?: number;
}

export const SHOW_OPTIONS: OptionTable<ShowOptions> = {
  maxDepth: wholeNumber("N", 0, "show N levels of a tree, and fold the parts below them"),
};

/** The tree as text, svg, dot, mermaid, rules, sql (SQLite), postgresql, mysql, js or python. */
export function showTree(tree: Tree, format = "text", options: ShowOptions = {}): string {
  requireTree(tree, "showTree");
  if (!TREE_FORMATS.includes(format)) {
    throw new InputError(
      `--format must be one of ${TREE_FORMATS.join(", ")}, not ${describeValue(format)}`,
    );
  }
  checkOptions(SHOW_OPTIONS, options);
  if (options.maxDepth === undefined) return (VIEWS[format] ?? PROGRAMS[format])(tree);
  if (PROGRAM_FORMATS.includes(format))
    throw new InputError(`--max-depth does not apply to ${format}, which needs the whole tree`);
  return VIEWS[format](foldTree(tree, options.maxDepth));
}

/** What may go wrong where `text`, a model in `format`, is used. */
export function showWarnings(
  text: string,
  format: string,
  categories: ReadonlyMap<string, readonly string[]> = new Map(),
): string[] {
  if (format === "mermaid") return mermaidWarnings(text);
  return format === "python" ? pandasWarnings(categories) : [];
}

const FORMAT_OF_EXTENSION: ReadonlyMap<string, string> = new Map(
  Object.entries({
    svg: "svg",
    dot: "dot",
    gv: "dot",
    mmd: "mermaid",
    sql: "sql",
    pgsql: "postgresql",
    mysql: "mysql",
    js: "js",
    mjs: "js",
    py: "python",
  }),
);

/** The format that a file's name asks for, if any. A picture that cannot be written is refused. */
export function formatOfFile(name: string): string | undefined {
  const extension = /\.(\w+)$/.exec(name)?.[1].toLowerCase() ?? "";
  if (/^(png|jpe?g|gif|webp|avif|heic|bmp|tiff?|ico|svgz|e?ps|pdf|emf|wmf)$/.test(extension))
    throw new InputError(`${name}: treesat cannot write .${extension}; for a picture, use .svg`);
  return FORMAT_OF_EXTENSION.get(extension);
}
