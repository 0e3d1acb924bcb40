// Learns an order for deep trees, where a proof is out of reach and the order decides what is found.
import { DeepTrees } from "../../engines/search/errors/discrepancy.js";
import { policyOf } from "../../engines/search/order/file.js";
import { CANDIDATE_INPUTS, SEARCH_INPUTS } from "../../engines/search/order/inputs.js";
import type { Network } from "../../engines/search/order/network.js";
import { splitOrder } from "../../engines/search/order/order.js";
import type { Task } from "../../problem/task.js";
import type { Random } from "../../support/random.js";
import { type Rules, searchWithin, type Trainer } from "./episode.js";

/** How far each weight is moved for a trial, and how much of that a clear win keeps. */
const NUDGE = 0.2;
const RATE = 0.25;
/** A difference in the logarithm of the errors that counts as a clear win. */
const CLEAR = 0.1;

/**
 * An evolution strategy on one linear layer, which starts as Gini order. An episode nudges the
 * weights both ways, and moves towards the side whose search ends with fewer errors.
 */
export function evolutionTrainer(rules: Rules, random: Random): Trainer {
  let weights: number[] = CANDIDATE_INPUTS.map((name) => Number(name === "gain"));
  return (task) => {
    const nudge = CANDIDATE_INPUTS.map((name) =>
      name === "gain" ? 0 : Math.sign(random() - 0.5) * NUDGE,
    );
    const moved = (share: number): number[] => weights.map((each, at) => each + share * nudge[at]);
    const [more, less] = [1, -1].map((share) => trial(task, rules, networkOf(moved(share))));
    const gain = Math.log((less.errors + 1) / (more.errors + 1));
    weights = moved(RATE * Math.max(-1, Math.min(1, gain / CLEAR)));
    // Every search has the same budget of nodes.
    return {
      network: networkOf(weights),
      decisions: more.decisions + less.decisions,
      nodeRatio: 1,
    };
  };
}

const networkOf = (weights: readonly number[]): Network => [
  { gate: weights.map(() => [...SEARCH_INPUTS.map(() => 0), 0]), weights: [[...weights, 0]] },
];

function trial(task: Task, rules: Rules, network: Network): { errors: number; decisions: number } {
  const order = splitOrder(policyOf(network));
  let decisions = 0;
  const { cost } = searchWithin(
    task,
    rules,
    () => (candidates, observe) => {
      decisions++;
      return order(candidates, observe);
    },
    (run) => new DeepTrees(run).improve(Infinity),
  );
  return { errors: cost / task.scale, decisions };
}
