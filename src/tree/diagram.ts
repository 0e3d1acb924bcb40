import { sum } from "../support/numbers.js";
import { isFold } from "./fold.js";
import { kindFinder, type Tree, type TreeNode } from "./tree.js";
import { leafFacts, plain, rowsText, testText } from "./wording.js";

/** A tree of boxes, ready to be drawn in any format. */
export interface Diagram {
  /** A heading, then details. Users' text must have gone through `plain`. */
  readonly lines: readonly string[];
  readonly branches?: readonly { readonly label: string; readonly to: Diagram }[];
  /** A position in the legend, which tints the box. */
  readonly colour?: number;
  /** Amounts in the order of the legend, drawn as a bar. */
  readonly shares?: readonly number[];
  /** How much passes through the box, drawn as the width of the branch to it. */
  readonly size?: number;
}

/** Okabe and Ito's colours, which stay apart under colour blindness, some of Tol's, then others. */
const PALETTE = [
  "#0072b2 #e69f00 #009e73 #cc79a7 #56b4e9 #d55e00 #332288 #999933 #882255 #777777",
  "#e6194b #1b5e20 #9b30d9 #f2d600 #1a1a1a #7a4a1e #19d9cc #f032e6 #8fd944 #ffab9e",
].flatMap((colours) => colours.split(" "));

/** Past the palette, hues step by the golden angle, which keeps them furthest apart. */
export function colourAt(position: number): string {
  if (position < PALETTE.length) return PALETTE[position];
  const step = position - PALETTE.length;
  const hue = (step * 137.508) % 360;
  const lightness = [0.5, 0.3, 0.66][step % 3];
  const reach = Math.min(lightness, 1 - lightness) * (0.85 - 0.3 * ((step * Math.SQRT2) % 1));
  const channel = (offset: number): number => {
    const turn = (offset + hue / 30) % 12;
    return 255 * (lightness - reach * Math.max(-1, Math.min(turn - 3, 9 - turn, 1)));
  };
  return hexColour([0, 8, 4].map(channel));
}

const hexColour = (channels: readonly number[]): string =>
  `#${channels.map((channel) => Math.round(channel).toString(16).padStart(2, "0")).join("")}`;

/** The colour, pale enough to carry dark text. */
export function tintAt(position: number): string {
  const channels = [1, 3, 5].map((at) => Number.parseInt(colourAt(position).slice(at, at + 2), 16));
  return hexColour(channels.map((channel) => 255 - (255 - channel) * 0.14));
}

export function diagramOf(tree: Tree): Diagram {
  const kindOf = kindFinder(tree);
  const describe = (node: TreeNode): Diagram => {
    if (node.kind === "leaf") {
      const lines = [plain(node.label), ...leafFacts(node, tree.classes)];
      const colour = isFold(node) ? undefined : Math.max(0, tree.classes.indexOf(node.label));
      return {
        lines,
        colour,
        size: sum(node.counts),
        shares: node.counts.slice(0, tree.classes.length),
      };
    }
    const [yes, no] = [describe(node.yes), describe(node.no)];
    const size = (yes.size ?? 0) + (no.size ?? 0);
    return {
      lines: [testText(node.test, kindOf(node.test), "≤"), ...(size > 0 ? [rowsText(size)] : [])],
      branches: [
        { label: "yes", to: yes },
        { label: "no", to: no },
      ],
      shares: yes.shares?.map((share, at) => share + (no.shares?.[at] ?? 0)),
      size,
    };
  };
  return describe(tree.root);
}
