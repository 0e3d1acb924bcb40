// What a checked certificate proves, and what it leaves to trust, in plain words.
import { counted, unicodeEscape } from "../data/cells.js";
import { flagOf } from "../support/option-table.js";
import { depthOf, splitsOf } from "../tree/tree.js";
import type { Header } from "./certificate.js";

/** The options that `provenBy` puts into words of its own. */
const WORDED = ["objective", "maxDepth", "maxSplits"];

export function provenBy(header: Header, objective: string, source: string): string[] {
  const { status, lowerBound = 0, tree, problem, data, tests, readWith = {} } = header;
  const { maxDepth, maxSplits, maxErrors } = problem;
  const terms = Object.entries(problem).filter(([key]) => !WORDED.includes(key));
  const limits = [
    maxDepth !== undefined && `depth ${maxDepth}`,
    maxSplits !== undefined && counted(Number(maxSplits), "split"),
  ].filter(Boolean);
  const pure = objective !== "errors" && !maxErrors;
  const kind = `${pure ? "pure " : ""}tree${limits.length > 0 ? ` within ${limits.join(" and ")}` : ""}`;
  const depth = tree ? depthOf(tree.root) : 0;
  const splits = counted(lowerBound, "split");

  const bounds: Readonly<Record<string, string>> = {
    size: `No ${kind} has fewer than ${splits}.`,
    depth: `No ${kind} has a depth below ${lowerBound}.`,
    "depth-size":
      status === "optimal"
        ? `No ${kind} has a depth below ${depth}, and none of that depth has fewer than ${splits}.`
        : `No ${kind} of the least depth has fewer than ${splits}.`,
    errors: `No ${kind} costs less than ${lowerBound}.`,
  };
  const shape = tree && `${counted(splitsOf(tree.root), "split")} and depth ${depth}`;
  const merit = objective === "errors" ? `costs ${lowerBound}` : pure ? "is pure" : "qualifies";
  const verdict = status === "optimal" ? "so it is optimal" : "but it may not be optimal";
  const rows = `${counted(data.rows, "row")} and ${counted(data.columns.length, "column")}`;
  const reading = Object.entries(readWith);
  return [
    status === "infeasible" ? `No ${kind} exists.` : bounds[objective],
    shape && `The certificate's tree ${merit}, with ${shape}, ${verdict}.`,
    terms.length > 0 && `This holds under ${flagsText(terms)}.`,
    tests && `Trees may use only the ${counted(tests.length, "test")} that the certificate lists.`,
    `It is about predicting ${JSON.stringify(data.target)} from the ${rows} of ${source}` +
      `${reading.length > 0 ? `, read with ${flagsText(reading)}` : ""}.`,
  ].flatMap((sentence) => (sentence ? [printable(sentence)] : []));
}

const flagsText = (options: readonly [string, unknown][]): string =>
  options.map(([key, value]) => `${flagOf(key)} ${JSON.stringify(value)}`).join(" ");

/** A certificate's own text must not steer the terminal that shows it. */
export const printable = (text: string): string =>
  text.replace(/[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu, unicodeEscape);

const READER = "The reader of the data.";

export const TRUSTED_FOR_LEMMAS = [
  READER,
  "The checker of lemmas, src/verify/lemmas.ts. It shares nothing with the search.",
];

export const trustedForRefutation = (encoding: string): string[] => [
  READER,
  `The ${encoding} encoding, and the code that states the problem and scores the tree. ` +
    "The proof refutes a CNF that is meant to hold every better tree; nothing checks that it does.",
  "The checker of LRAT proofs. No solver is trusted.",
];
