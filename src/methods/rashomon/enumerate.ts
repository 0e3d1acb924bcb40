import type { Dataset } from "../../data/dataset.js";
import type { StopReason, TreeFigures } from "../../problem/outcome.js";
import type { EnumerateOptions } from "./options.js";
import { checkRequest } from "./request.js";
import { Watch } from "./watch.js";

/** Trees of one stream share their parts, so do not change them. */
export interface RankedTree extends TreeFigures {
  /** From 1. Trees of equal cost follow each other. */
  readonly rank: number;
}

export interface TreeStream extends AsyncGenerator<RankedTree, void> {
  /** Set if a limit or the signal ended the stream before the set was complete. */
  readonly reason: StopReason | undefined;
}

/** Yields the trees of a Rashomon set, best first. It works only while the next one is awaited. */
export function enumerateTrees(dataset: Dataset, options: EnumerateOptions = {}): TreeStream {
  checkRequest("enumerateTrees", dataset, options);
  const stream = Object.assign(trees(), { reason: undefined as StopReason | undefined });
  return stream;

  async function* trees(): AsyncGenerator<RankedTree, void> {
    const watch = new Watch(options);
    const [{ spaceOf }, { groupsOf }, { Speller }, { verifyCost }] = await Promise.all([
      import("./space.js"),
      import("./groups.js"),
      import("./spell.js"),
      import("./verify.js"),
    ]);
    try {
      const space = await watch.complete(spaceOf(dataset, options, watch));
      const speller = new Speller(space, options.loss === "squared");
      let [rank, nextCheck] = [0, 1];
      for await (const group of groupsOf(space, options, watch)) {
        for (const figures of speller.trees(group)) {
          const pause = watch.pause();
          if (pause) await pause;
          // Scoring every tree afresh would take far longer than finding it.
          if (++rank === nextCheck) {
            verifyCost(dataset, options, figures);
            nextCheck *= 2;
          }
          yield { rank, ...figures };
        }
      }
    } catch (error) {
      stream.reason = watch.reasonFor(error);
    }
  }
}
