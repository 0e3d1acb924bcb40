import type { Encoding } from "./encoding.js";
import {
  breadthFirstEncoder,
  breadthFirstLiterals,
  decodeBreadthFirst,
} from "./parts/breadth-first.js";
import { Layout, PRUNING_OPTION } from "./parts/breadth-first-layout.js";

/**
 * Trees of exactly the given size. A smaller tree is padded by splitting a leaf on a test that its
 * path has not used. That works up to 2^tests − 1 splits, and no task allows more.
 */
export const narodytska: Encoding = {
  name: "narodytska",
  description:
    "a pure tree of an exact size (Narodytska, Ignatiev, Pereira and Marques-Silva 2018)",
  objectives: ["size"],
  growth: "splits",
  limitsDepth: false,
  countsSplits: false,
  options: PRUNING_OPTION,
  estimateLiterals: breadthFirstLiterals,

  build: (formula, question) =>
    breadthFirstEncoder(formula, question, new Layout(formula, question.splits, "exact")),

  decode: decodeBreadthFirst,
};
