// Proximal policy optimisation (Schulman et al., 2017), for a choice among candidates.

import type { Observation } from "../../engines/search/order/inputs.js";
import {
  backpropagate,
  gatesOf,
  type Network,
  outputOf,
  zeroed,
} from "../../engines/search/order/network.js";
import { logitsOf } from "../../engines/search/order/order.js";
import { sum } from "../../support/numbers.js";

const CLIP = 0.16;
const VALUE_WEIGHT = 0.5;
const ENTROPY_WEIGHT = 0.003;
const DISCOUNT = 0.97;
const TRACE_DECAY = 0.92;

/** The actor scores each candidate; the critic estimates the reward to come. */
export interface Agent {
  readonly actor: Network;
  readonly critic: Network;
}

export interface Decision {
  readonly observation: Observation;
  /** The candidate that was drawn to go first, and the logarithm of its chance then. */
  readonly action: number;
  readonly logChance: number;
}

export interface Sample extends Decision {
  readonly advantage: number;
  /** The discounted reward from here on. */
  readonly payoff: number;
}

export function logSoftmax(logits: readonly number[]): number[] {
  const top = logits.reduce((a, b) => Math.max(a, b));
  const logTotal = top + Math.log(sum(logits.map((logit) => Math.exp(logit - top))));
  return logits.map((logit) => logit - logTotal);
}

/** The mean candidate, and the state of the search. */
function criticInput({ candidates, search }: Observation): number[] {
  const means = candidates[0].map(
    (_, at) => sum(candidates.map((each) => each[at])) / candidates.length,
  );
  return [...means, ...search];
}

export const estimateOf = (critic: Network, observation: Observation): number =>
  outputOf(critic, gatesOf(critic, observation.search), criticInput(observation));

/** Generalised advantage estimates and discounted returns along one whole episode. */
export function creditSteps(
  rewards: readonly number[],
  estimates: readonly number[],
): Pick<Sample, "advantage" | "payoff">[] {
  let [advantage, payoff] = [0, 0];
  const credits = [];
  for (let step = rewards.length - 1; step >= 0; step--) {
    const surprise = rewards[step] + DISCOUNT * (estimates[step + 1] ?? 0) - estimates[step];
    advantage = surprise + DISCOUNT * TRACE_DECAY * advantage;
    payoff = rewards[step] + DISCOUNT * payoff;
    credits.push({ advantage, payoff });
  }
  return credits.reverse();
}

/** The clipped objective, negated so that it is minimised, and its gradient. */
export function lossOf(
  { actor, critic }: Agent,
  batch: readonly Sample[],
): { loss: number; gradient: Agent } {
  const gradient = { actor: zeroed(actor), critic: zeroed(critic) };
  let loss = 0;
  for (const { observation, action, logChance, advantage, payoff } of batch) {
    const { candidates, search } = observation;
    const logChances = logSoftmax(logitsOf(actor, observation));
    const entropy = -sum(logChances.map((each) => Math.exp(each) * each));
    const ratio = Math.exp(logChances[action] - logChance);
    const plain = ratio * advantage;
    const clipped = Math.max(1 - CLIP, Math.min(1 + CLIP, ratio)) * advantage;
    const miss = estimateOf(critic, observation) - payoff;
    loss += VALUE_WEIGHT * miss ** 2 - Math.min(plain, clipped) - ENTROPY_WEIGHT * entropy;

    const pull = plain <= clipped ? plain : 0;
    const slopes = logChances.map((each, at) => {
      const chance = Math.exp(each);
      const slope =
        pull * (chance - Number(at === action)) + ENTROPY_WEIGHT * chance * (each + entropy);
      return slope / batch.length;
    });
    backpropagate(actor, search, candidates, slopes, gradient.actor);
    const missSlope = (2 * VALUE_WEIGHT * miss) / batch.length;
    backpropagate(critic, search, [criticInput(observation)], [missSlope], gradient.critic);
  }
  return { loss: loss / batch.length, gradient };
}
