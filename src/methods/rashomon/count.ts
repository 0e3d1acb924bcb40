import type { Dataset } from "../../data/dataset.js";
import type { StopReason } from "../../problem/outcome.js";
import { groupsOf } from "./groups.js";
import type { EnumerateOptions } from "./options.js";
import { checkBounded, checkRequest } from "./request.js";
import { spaceOf } from "./space.js";
import { Watch } from "./watch.js";

/** Only a finished count has `count`. */
export type TreeCount = { readonly seconds: number } & (
  | { readonly status: "exact"; readonly count: bigint }
  | { readonly status: "unknown"; readonly reason: StopReason; readonly atLeast: bigint }
);

export async function countTrees(
  dataset: Dataset,
  options: EnumerateOptions = {},
): Promise<TreeCount> {
  checkRequest("countTrees", dataset, options);
  checkBounded("counting", options);
  const watch = new Watch(options);
  let count = 0n;
  try {
    const space = await watch.complete(spaceOf(dataset, options, watch));
    for await (const group of groupsOf(space, options, watch)) count += group.count;
    return { status: "exact", count, seconds: watch.seconds };
  } catch (error) {
    const reason = watch.reasonFor(error);
    return { status: "unknown", reason, atLeast: count, seconds: watch.seconds };
  }
}
