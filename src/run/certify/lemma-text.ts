// Writes the logged lemmas that a result rests on, as docs/certificate-format.md describes.
import { CITED, HEAD, LIMITS, LONERS, SPLIT, USES } from "../../engines/search/pure/lemma-log.js";
import { type ByteSink, NumberWriter } from "../../sat/proof/number-writer.js";
import { IntList } from "../../sat/proof/tables.js";

export interface Lemmas {
  /** The log. Writing spoils it. */
  readonly words: Int32Array;
  /** The lemmas that prove the result. */
  readonly roots: readonly number[];
  /** Per row of the instance, a row of the data. */
  readonly dataRows: Int32Array;
  /** Rows of the data, for one more lemma. */
  readonly ofEachClass: readonly number[];
}

/** A lemma passes its name on after its last use, so that a checker holds few at a time. */
export function writeLemmas(sink: ByteSink, { words, roots, dataRows, ofEachClass }: Lemmas): void {
  const out = new NumberWriter(sink);
  const freeNames = new IntList();
  let nameCount = 0;
  if (ofEachClass.length > 1) {
    out.letter("l");
    for (const number of [nameCount++, ...ofEachClass]) out.number(number);
    out.endLine();
  }
  // Once a lemma is written, its name takes the place of its limits.
  const NAME = LIMITS;
  for (const lemma of inOrderOfProof(words, roots)) {
    const rule = words[lemma + HEAD] & 3;
    const first = lemma + CITED;
    const end = first + (words[lemma + HEAD] >> 2);
    for (let at = first; rule === SPLIT && at < end; at++) {
      if (--words[words[at] + USES] === 0) freeNames.push(words[words[at] + NAME]);
    }
    const name = freeNames.length > 0 ? freeNames.items[--freeNames.length] : nameCount++;
    out.letter(rule === SPLIT ? "s" : rule === LONERS ? "l" : "p");
    out.number(name);
    if (rule === SPLIT) {
      out.number(words[lemma + LIMITS] >> 16);
      out.number(words[lemma + LIMITS] & 0xffff);
      for (let at = first; at < end; at++) out.number(words[words[at] + NAME]);
    } else for (let at = first; at < end; at++) out.number(dataRows[words[at]]);
    out.endLine();
    words[lemma + NAME] = name;
  }
  out.flush();
}

/** What the roots rest on, premises first. It counts each lemma's uses, and one for being a root. */
function inOrderOfProof(words: Int32Array, roots: readonly number[]): Int32Array {
  const order = new IntList();
  // Pairs of a lemma and how many of its premises have been seen to.
  const path = new IntList();
  const reach = (lemma: number): void => {
    if (words[lemma + USES]++ > 0) return;
    path.push(lemma);
    path.push(0);
  };
  for (const root of roots) {
    reach(root);
    while (path.length > 0) {
      const lemma = path.items[path.length - 2];
      const seen = path.items[path.length - 1]++;
      const head = words[lemma + HEAD];
      if ((head & 3) === SPLIT && seen < head >> 2) reach(words[lemma + CITED + seen]);
      else {
        order.push(lemma);
        path.length -= 2;
      }
    }
  }
  return order.view;
}
