import { InputError } from "../../../support/errors.js";
import { range } from "../../../support/numbers.js";
import { seededRandom, shuffled } from "../../../support/random.js";
import { BRANCHING_ORDERS, parsePolicy } from "./file.js";
import type { Observation } from "./inputs.js";
import { gatesOf, type Network, outputOf } from "./network.js";

/** A feature that parts the rows at hand, with its best cut by Gini gain. */
export interface Candidate {
  readonly feature: number;
  readonly cut: number;
  readonly gain: number;
  /** The part of the rows' stake that the cut says yes to. */
  readonly share: number;
}

/** Returns the same candidates, the first to try first. Observing costs time, so it is on demand. */
export type SplitOrder = (candidates: Candidate[], observe: () => Observation) => Candidate[];

/** The order that a built-in name or a stored policy stands for. */
export function splitOrder(branching: string | object = "gini", seed = 0): SplitOrder {
  if (typeof branching === "object") {
    const { layers } = parsePolicy(branching, "--branching");
    return (candidates, observe) =>
      highestFirst(logitsOf(layers, observe())).map((at) => candidates[at]);
  }
  if (branching === "gini") return (candidates) => candidates.sort((a, b) => b.gain - a.gain);
  if (branching === "index") return (candidates) => candidates;
  if (branching === "random") {
    const random = seededRandom(seed);
    return (candidates) => shuffled(candidates, random);
  }
  throw new InputError(
    `--branching must be ${BRANCHING_ORDERS.join(", ")} or a policy, not "${branching}"`,
  );
}

export function logitsOf(actor: Network, { candidates, search }: Observation): number[] {
  const gates = gatesOf(actor, search);
  return candidates.map((input) => outputOf(actor, gates, input));
}

export const highestFirst = (values: readonly number[]): number[] =>
  range(values.length).sort((a, b) => values[b] - values[a]);
