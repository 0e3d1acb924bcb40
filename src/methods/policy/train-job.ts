import { type Dataset, selectRows } from "../../data/dataset.js";
import { type Policy, policyOf } from "../../engines/search/order/file.js";
import { prepareTask } from "../../problem/task.js";
import type { Job } from "../../support/job.js";
import { range } from "../../support/numbers.js";
import { seededRandom, shuffled } from "../../support/random.js";
import { playEpisode } from "./episode.js";
import { Learner } from "./learner.js";
import type { TrainSettings } from "./train.js";

export interface TrainInput extends Required<Omit<TrainSettings, "timeLimit">> {
  readonly datasets: readonly Dataset[];
}

/** The policy after some episodes. */
export interface Snapshot {
  readonly policy: Policy;
  readonly episodes: number;
  readonly decisions: number;
  /** Nodes against Gini order: the geometric mean over the latest episodes, up to 20. */
  readonly nodeRatio: number;
}

const RECENT_EPISODES = 20;

/** Posts a snapshot after each episode. Its score is the episodes left, so the latest is the best. */
export const job: Job<TrainInput, Snapshot> = (input, board) => {
  const { datasets, episodes, maxDepth, sampleRows, reward, nodeBudget } = input;
  const random = seededRandom(input.seed);
  const learner = new Learner(random);
  const rules = { reward, budget: nodeBudget, checkpoint: () => board.checkpoint() };
  const weighty = datasets.map(({ weights }) =>
    range(weights.length).filter((row) => weights[row] > 0),
  );
  let ratios: number[] = [];
  let decisions = 0;
  for (let done = 1; done <= episodes; done++) {
    const turn = (done - 1) % datasets.length;
    const sample = selectRows(datasets[turn], shuffled(weighty[turn], random).slice(0, sampleRows));
    const episode = playEpisode(
      prepareTask(sample, { objective: "errors", maxDepth }),
      learner,
      rules,
    );
    learner.learn(episode.decisions, episode.rewards);
    decisions += episode.decisions.length;
    ratios = [...ratios, episode.nodeRatio].slice(-RECENT_EPISODES);
    const nodeRatio = ratios.reduce((product, ratio) => product * ratio) ** (1 / ratios.length);
    const policy = policyOf(structuredClone(learner.agent.actor));
    board.offer({
      value: { policy, episodes: done, decisions, nodeRatio },
      score: [episodes - done, 0],
    });
  }
};
