import { Run } from "../../engines/search/errors/run.js";
import { complete } from "../../engines/search/errors/search.js";
import type { Network } from "../../engines/search/order/network.js";
import { type SplitOrder, splitOrder } from "../../engines/search/order/order.js";
import { sharedMemory } from "../../host/machine.js";
import { greedyTree } from "../../problem/greedy.js";
import type { RankTree } from "../../problem/rank-tree.js";
import { candidateOf } from "../../problem/score.js";
import type { Task } from "../../problem/task.js";
import type { Random } from "../../support/random.js";
import { Scoreboard } from "../../support/scoreboard.js";
import { Learner } from "./learner.js";
import type { Decision } from "./ppo.js";
import { finalReward, type RewardName, type Standing, stepReward } from "./reward.js";

const CACHE_BYTES = 2 ** 26;
const OVER_BUDGET = new Error("a training search went past its budget");

export interface Rules {
  /** The most nodes in one search. */
  readonly budget: number;
  /** May throw, to end the training. */
  readonly checkpoint: () => void;
}

/** Learns from one more task. `nodeRatio` is its nodes over those of Gini order. */
export type Trainer = (task: Task) => { network: Network; decisions: number; nodeRatio: number };

/** Proximal policy optimisation, rewarded for short proofs. */
export function proofTrainer(reward: RewardName, rules: Rules, random: Random): Trainer {
  const learner = new Learner(random);
  return (task) => {
    const { decisions, rewards, nodeRatio } = playEpisode(task, learner, { ...rules, reward });
    learner.learn(decisions, rewards);
    return {
      network: structuredClone(learner.agent.actor),
      decisions: decisions.length,
      nodeRatio,
    };
  };
}

interface Episode {
  readonly decisions: readonly Decision[];
  readonly rewards: readonly number[];
  /** The learner's nodes over those of Gini order. */
  readonly nodeRatio: number;
}

/** Solves the task in Gini order, and then in the learner's. */
export function playEpisode(
  task: Task,
  learner: Learner,
  rules: Rules & { reward: RewardName },
): Episode {
  const baseline = Math.max(1, searchWithin(task, rules, () => splitOrder("gini")).nodes);
  const decisions: Decision[] = [];
  const standings: Standing[] = [];
  const end = searchWithin(task, rules, (standing) => (candidates, observe) => {
    const decision = learner.decide(observe());
    decisions.push(decision);
    standings.push(standing());
    return decision.order.map((at) => candidates[at]);
  });
  const yardstick = { baseline, budget: rules.budget, firstGap: standings[0]?.gap ?? 0 };
  const rewards = standings.map((before, step) => {
    const reward = stepReward(rules.reward, yardstick, before, standings[step + 1] ?? end);
    if (step + 1 < standings.length) return reward;
    return reward + finalReward(rules.reward, yardstick, end, end.proven);
  });
  return { decisions, rewards, nodeRatio: Math.max(1, end.nodes) / baseline };
}

/** Starts from the greedy tree, as `solve` does. */
export function searchWithin(
  task: Task,
  { budget, checkpoint }: Rules,
  orderFor: (standing: () => Standing) => SplitOrder,
  search = complete,
): Standing & { readonly proven: boolean; readonly cost: number } {
  const board = new Scoreboard<RankTree>();
  board.offer(candidateOf(task, greedyTree(task.instance, task)));
  const standing = (): Standing => ({
    nodes: run.solver.subproblems,
    gap: board.settled ? 0 : 1 - run.goal.proven / Math.max(run.goal.best, 1),
  });
  const shared = sharedMemory(0);
  const input = {
    task,
    seed: 0,
    cacheBytes: CACHE_BYTES,
    lane: 0,
    laneCount: 1,
    shared,
    gap: 0,
    branching: "gini",
  };
  const run: Run = new Run(input, board, { order: orderFor(standing) });
  board.link = {
    publish: () => {},
    poll() {
      checkpoint();
      if (standing().nodes > budget) throw OVER_BUDGET;
    },
  };
  try {
    search(run);
  } catch (thrown) {
    if (thrown !== OVER_BUDGET) throw thrown;
  }
  return { ...standing(), proven: board.settled, cost: board.upperBound[0] };
}
