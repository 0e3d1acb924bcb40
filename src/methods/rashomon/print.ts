import { Buffer } from "../../host/bytes.js";
import type { Writable } from "../../host/processes.js";
import { once } from "../../host/processes.js";
import type { Tree } from "../../tree/tree.js";
import type { RankedTree } from "./enumerate.js";
import type { LineWriter } from "./lines.js";

/** In characters; about what a pipe holds. */
const BATCH = 60_000;

/** Writes a line a tree, no faster than `output` takes them, and returns how many there were. */
export async function printTrees(
  trees: AsyncIterable<RankedTree>,
  writerFor: (first: Tree) => LineWriter,
  output: Writable,
  signal: AbortSignal,
): Promise<number> {
  let [batch, count] = ["", 0];
  let lineOf: LineWriter | undefined;
  const flush = (): void => {
    // Plain ASCII is the same in both, and Latin-1 is written much faster.
    const encoding = Buffer.byteLength(batch) === batch.length ? "latin1" : "utf8";
    if (batch !== "") output.write(batch, encoding);
    batch = "";
  };
  // Trees that are known must not wait while the next is searched for.
  const timer = setInterval(flush, 50);
  try {
    for await (const ranked of trees) {
      lineOf ??= writerFor(ranked.tree);
      batch += lineOf(ranked);
      count++;
      if (batch.length >= BATCH) flush();
      // The stream sees an abort for itself, and the output's owner hears of its errors.
      if (output.writableNeedDrain) await once(output, "drain", { signal }).catch(() => {});
    }
  } finally {
    clearInterval(timer);
    flush();
  }
  return count;
}
