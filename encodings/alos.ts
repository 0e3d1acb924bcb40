import type { Encoding } from "./encoding.js";
import {
  breadthFirstEncoder,
  breadthFirstLiterals,
  decodeBreadthFirst,
} from "./parts/breadth-first.js";
import { Layout, PRUNING_OPTION } from "./parts/breadth-first-layout.js";

/** Nodes may go unused, so one formula holds every size up to a bound. */
export const alos: Encoding = {
  name: "alos",
  description: "the smallest pure tree as one MaxSAT formula (Alòs, Ansótegui and Torres 2021)",
  objectives: ["size"],
  growth: "bound",
  limitsDepth: false,
  countsSplits: true,
  options: { weights: ["unit", "index"], ...PRUNING_OPTION },
  estimateLiterals: breadthFirstLiterals,

  build(formula, question) {
    const layout = new Layout(formula, question.splits, "atMost");
    // (SoftN) and (WSoftN). The root's clause is false in every model, so it is left out.
    const splits = layout.usedPairs;
    const weighted = question.options.weights === "index";
    const splitWeights = weighted ? splits.map((_, pair) => 2 * pair + 3) : undefined;
    return { ...breadthFirstEncoder(formula, question, layout), splits, splitWeights };
  },

  decode: decodeBreadthFirst,
};
