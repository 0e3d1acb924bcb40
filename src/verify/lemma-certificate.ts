// Feeds a certificate's lines and its tree to the checker of lemmas, and names a fault's place.
import type { Dataset } from "../data/dataset.js";
import { pacer } from "../host/pacing.js";
import { InputError } from "../support/errors.js";
import { isListOf, isText } from "../tree/check.js";
import type { Claim, Header, Scope } from "./certificate.js";
import { conclude, LemmaChecker, Rejection } from "./lemmas.js";
import { printable } from "./statement.js";

const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && Number(value) >= 0;

const SCOPE_FIELDS: Readonly<Record<string, (value: unknown) => boolean>> = {
  objective: (value) => value === "size" || value === "depth" || value === "depth-size",
  maxDepth: isCount,
  maxSplits: isCount,
  conflicts: (value) => value === "refuse" || value === "majority",
  forbid: (value) => isListOf(value, isText),
};

export const SCOPE_KEYS = Object.keys(SCOPE_FIELDS);

/** Each listed test takes a rank for every row, and the list is the certificate's own. */
export const areTooMany = ({ length }: readonly unknown[], rows: number): boolean =>
  length > 2 ** 17 || length * rows > 2 ** 28;
export const TOO_MANY_TESTS =
  "the tests are past the limit of 2^17, or of 2^28 divided by the rows";

const BYTES_BETWEEN_PAUSES = 4096;

/** `lemmas` are the lines between the first and the last. Returns how many there are. */
export async function checkLemmas(
  header: Header,
  lemmas: Uint8Array,
  dataset: Dataset,
  { name, signal }: { readonly name: string; readonly signal?: AbortSignal },
): Promise<number> {
  let line = 1;
  try {
    const scope = scopeOf(header, dataset);
    const checker = new LemmaChecker(dataset, scope);
    if (header.tree) checker.checkTree(header.tree.root);
    const pace = pacer();
    let pauseAt = 0;
    for (let at = 0; at < lemmas.length; ) {
      line++;
      at = checker.checkLine(lemmas, at);
      if (at < pauseAt) continue;
      pauseAt = at + BYTES_BETWEEN_PAUSES;
      await pace();
      signal?.throwIfAborted();
    }
    const count = line - 1;
    line = 1;
    const proven = conclude(checker, scope, header.tree?.root);
    if (wordsFor(proven) === wordsFor(header)) return count;
    throw new Rejection(`it claims ${wordsFor(header)}, but it proves ${wordsFor(proven)}`);
  } catch (error) {
    if (!(error instanceof Rejection || error instanceof RangeError)) throw error;
    const cause = error instanceof Rejection ? "" : "it is too large to check: ";
    throw new InputError(`${name}: line ${line}: ${cause}${printable(error.message)}`);
  }
}

const wordsFor = ({ status, lowerBound }: Claim): string =>
  lowerBound === undefined ? `"${status}"` : `"${status}" with the lower bound ${lowerBound}`;

function scopeOf({ problem, tests }: Header, { labels }: Dataset): Scope {
  for (const key of new Set(["objective", ...Object.keys(problem)])) {
    if (SCOPE_KEYS.includes(key) && SCOPE_FIELDS[key](problem[key])) continue;
    throw new Rejection(`lemmas cannot prove a "problem" with this ${JSON.stringify(key)}`);
  }
  if (areTooMany(tests ?? [], labels.length)) throw new Rejection(TOO_MANY_TESTS);
  return { ...(problem as unknown as Scope), tests };
}
