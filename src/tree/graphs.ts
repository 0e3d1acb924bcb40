import { colourAt, type Diagram, tintAt } from "./diagram.js";

interface Syntax {
  box(id: string, box: Diagram): string;
  branch(from: string, to: string, label: string): string;
}

function statements(diagram: Diagram, syntax: Syntax): string {
  const lines: string[] = [];
  let count = 0;
  const visit = (box: Diagram): void => {
    const id = `n${count++}`;
    lines.push(`  ${syntax.box(id, box)}\n`);
    for (const { label, to } of box.branches ?? []) {
      lines.push(`  ${syntax.branch(id, `n${count}`, label)}\n`);
      visit(to);
    }
  };
  visit(diagram);
  return lines.join("");
}

/** Graphviz reads backslash escapes and HTML entities inside a quoted label. */
const dotText = (text: string): string => text.replace(/[\\"]/g, "\\$&").replaceAll("&", "&amp;");

export function drawDot(diagram: Diagram): string {
  const body = statements(diagram, {
    box: (id, { lines, colour }) => {
      const paint =
        colour === undefined ? "" : `, color="${colourAt(colour)}", fillcolor="${tintAt(colour)}"`;
      return `${id} [label="${lines.map(dotText).join("\\n")}"${paint}];`;
    },
    branch: (from, to, label) => `${from} -> ${to} [label=" ${dotText(label)}"];`,
  });
  return `digraph tree {
  ordering=out;
  node [shape=box, style="rounded,filled", color="#8c959f", fillcolor=white, fontname=Helvetica];
  edge [color="#8c959f", fontname=Helvetica, fontsize=11];
${body}}\n`;
}

/** What Mermaid would act on even inside quotes. Each is written as a character code. */
const MERMAID_SIGNS = [
  // HTML and Markdown.
  /[!"#$%&'*;<>@[\\\]^_`{|}~\u2060]/,
  // A style, a link or an icon.
  /:(?! )|(?<=www)\./,
  // The statement "direction TB", and blanks that would collapse.
  /(?<=direction|\s)\s/,
  // A list, a rule or a heading's underline.
  /^[-+=]|(?<=^\d+)[.)](?=\s|$)/,
];
const MERMAID_SIGN = new RegExp(MERMAID_SIGNS.map(({ source }) => source).join("|"), "gi");

/** Formulas, icons and \n are found even after the codes are decoded, so a word joiner parts them. */
function mermaidText(text: string): string {
  const parted = text.replace(/(?<=\$)(?=\$)|(?<=fa\w?:)(?=fa-)/g, "\u2060");
  // In quoted text, \n does stand for a line break.
  const unbroken = text.includes('"') ? parted : parted.replaceAll("\\n", "\\\u2060n");
  return unbroken.replace(MERMAID_SIGN, (sign) => `#${sign.charCodeAt(0)};`);
}

/** Mermaid's `maxEdges` and `maxTextSize`, which a diagram cannot raise for itself. */
const [MOST_EDGES, MOST_CHARACTERS] = [500, 50_000];

export function mermaidWarnings(chart: string): string[] {
  const edges = chart.split(" -->|").length - 1;
  if (edges <= MOST_EDGES && chart.length <= MOST_CHARACTERS) return [];
  return [
    `Warning: by default Mermaid draws at most ${MOST_EDGES} edges and ${MOST_CHARACTERS} characters, and this ` +
      `chart has ${edges} and ${chart.length}; fold it with show --max-depth, or use svg or dot.`,
  ];
}

export function drawMermaid(diagram: Diagram): string {
  const body = statements(diagram, {
    box: (id, { lines, colour }) => {
      const text = `"${lines.map(mermaidText).join("<br>")}"`;
      if (colour === undefined) return `${id}[${text}]`;
      return `${id}(${text})\n  style ${id} fill:${tintAt(colour)},stroke:${colourAt(colour)},color:#1f2328`;
    },
    branch: (from, to, label) => `${from} -->|"${mermaidText(label)}"| ${to}`,
  });
  return `flowchart TD\n${body}`;
}
