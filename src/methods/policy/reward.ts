// The rewards H1 and H3 of Ben Mhamed et al. (2025), without the terms of the primal-dual integral.
import { sigmoid } from "../../engines/search/order/network.js";

export const REWARDS = ["h1", "h3"] as const;

export type RewardName = (typeof REWARDS)[number];

/** Where a search stands. Gaps are relative, from 0 to 1. */
export interface Standing {
  readonly nodes: number;
  readonly gap: number;
}

/** What stays fixed in one episode. */
export interface Yardstick {
  /** The nodes that Gini order takes, and the most that a search may take. */
  readonly baseline: number;
  readonly budget: number;
  readonly firstGap: number;
}

/** The terms of H3, each named for what it measures. */
export function h3Terms(
  { baseline, budget, firstGap }: Yardstick,
  { nodes, gap }: Standing,
): Record<"difficulty" | "efficiency" | "pace" | "gap", number> {
  const expected = baseline * (nodes / budget) ** 0.7;
  return {
    difficulty: sigmoid((Math.log1p(baseline) - Math.LN2) / (Math.log1p(1e6) - Math.LN2)),
    efficiency: Math.tanh(1.5 * (1 - Math.log1p(nodes) / Math.log1p(baseline))),
    pace: Math.tanh((1.5 * (expected - nodes)) / (expected + 1)),
    gap: Math.tanh((0.5 * gap) / (firstGap + 1e-9)),
  };
}

export function stepReward(
  name: RewardName,
  yardstick: Yardstick,
  before: Standing,
  after: Standing,
): number {
  if (name === "h1")
    return -Math.tanh((after.nodes - before.nodes) / (0.02 * yardstick.baseline + 1));
  const { difficulty: d, efficiency, pace, gap } = h3Terms(yardstick, after);
  const reward = (0.55 - 0.3 * d) * efficiency + (0.15 - 0.05 * d) * pace - (0.1 + 0.2 * d) * gap;
  return Math.max(-1, Math.min(1, reward));
}

export function finalReward(
  name: RewardName,
  yardstick: Yardstick,
  end: Standing,
  proven: boolean,
): number {
  const speedUp = Math.min(yardstick.baseline / Math.max(end.nodes, 1), 3);
  if (proven) return 1 + (name === "h1" ? 2 : 3) * speedUp;
  return 0.5 * speedUp + 0.3 * Math.tanh(yardstick.firstGap - end.gap);
}
