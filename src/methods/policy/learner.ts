import {
  CANDIDATE_INPUTS,
  type Observation,
  SEARCH_INPUTS,
} from "../../engines/search/order/inputs.js";
import { randomNetwork } from "../../engines/search/order/network.js";
import { highestFirst, logitsOf } from "../../engines/search/order/order.js";
import { sum } from "../../support/numbers.js";
import { type Random, shuffled } from "../../support/random.js";
import { Adam } from "./adam.js";
import {
  type Agent,
  creditSteps,
  type Decision,
  estimateOf,
  logSoftmax,
  lossOf,
  type Sample,
} from "./ppo.js";

const HIDDEN_UNITS = 8;
const EPOCHS = 3;
const BATCH_SIZE = 64;
/** A long episode is sampled down to this many decisions, so that it weighs no more than others. */
const MOST_SAMPLES = 128;
/** The networks are small and see few updates, so they learn faster than the paper's. */
const ACTOR_RATE = 5e-3;
const CRITIC_RATE = 1e-2;

/** An agent that draws its decisions, and learns from their rewards. */
export class Learner {
  readonly agent: Agent;
  private readonly actorOptimiser: Adam;
  private readonly criticOptimiser: Adam;

  constructor(private readonly random: Random) {
    const [own, context] = [CANDIDATE_INPUTS.length, SEARCH_INPUTS.length];
    this.agent = {
      actor: randomNetwork([own, HIDDEN_UNITS], context, random),
      critic: randomNetwork([own + context, HIDDEN_UNITS], context, random),
    };
    this.actorOptimiser = new Adam(this.agent.actor, ACTOR_RATE);
    this.criticOptimiser = new Adam(this.agent.critic, CRITIC_RATE);
  }

  /** Draws the first candidate from the softmax. The others follow by score. */
  decide(observation: Observation): Decision & { readonly order: number[] } {
    const logChances = logSoftmax(logitsOf(this.agent.actor, observation));
    let action = 0;
    for (let rest = this.random(); action + 1 < logChances.length; action++) {
      rest -= Math.exp(logChances[action]);
      if (rest < 0) break;
    }
    const order = [action, ...highestFirst(logChances).filter((at) => at !== action)];
    return { observation, action, logChance: logChances[action], order };
  }

  /** Updates the agent from one episode, which has a reward per decision. */
  learn(decisions: readonly Decision[], rewards: readonly number[]): void {
    const estimates = decisions.map(({ observation }) =>
      estimateOf(this.agent.critic, observation),
    );
    const credited = creditSteps(rewards, estimates).map((credit, at) => ({
      ...decisions[at],
      ...credit,
    }));
    const samples = standardised(shuffled(credited, this.random).slice(0, MOST_SAMPLES));
    for (let epoch = 0; epoch < EPOCHS; epoch++) {
      const dealt = shuffled(samples, this.random);
      for (let start = 0; start < dealt.length; start += BATCH_SIZE) {
        const { gradient } = lossOf(this.agent, dealt.slice(start, start + BATCH_SIZE));
        this.actorOptimiser.descend(gradient.actor);
        this.criticOptimiser.descend(gradient.critic);
      }
    }
  }
}

/** Gives the advantages mean 0 and variance 1, unless there are too few to tell either. */
function standardised(samples: Sample[]): Sample[] {
  if (samples.length < 8) return samples;
  const mean = sum(samples.map(({ advantage }) => advantage)) / samples.length;
  const variance = sum(samples.map(({ advantage }) => (advantage - mean) ** 2)) / samples.length;
  const spread = Math.sqrt(variance) + 1e-8;
  return samples.map((sample) => ({ ...sample, advantage: (sample.advantage - mean) / spread }));
}
