import { chooseEngine } from "../../run/engine.js";
import type { Group } from "./group.js";
import type { EnumerateOptions } from "./options.js";
import { rootRanking } from "./ranking.js";
import type { Space } from "./space.js";
import type { Watch } from "./watch.js";

/**
 * The set, in groups of rising value. At `limit`, the last group's count is cut down. A time limit
 * or the memory cap throws, for `Watch.reasonFor` to name.
 */
export async function* groupsOf(
  space: Space,
  options: EnumerateOptions,
  watch: Watch,
): AsyncGenerator<Group, void> {
  const groups =
    chooseEngine(options) === "sat"
      ? (await import("./sat.js")).groupsBySat(space, options, watch)
      : groupsBySearch(space, watch);
  let room = options.limit === undefined ? undefined : BigInt(options.limit);
  for await (const group of groups) {
    if (room !== undefined && group.count >= room) return yield { ...group, count: room };
    if (room !== undefined) room -= group.count;
    yield group;
  }
}

async function* groupsBySearch(space: Space, watch: Watch): AsyncGenerator<Group, void> {
  const ranking = await watch.complete(rootRanking(space, watch));
  for (;;) {
    const group = await watch.complete(ranking.take());
    if (!group) return;
    yield group;
  }
}
