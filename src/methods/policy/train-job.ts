import { type Dataset, selectRows } from "../../data/dataset.js";
import { type Policy, policyOf } from "../../engines/search/order/file.js";
import { prepareTask } from "../../problem/task.js";
import type { Job } from "../../support/job.js";
import { range } from "../../support/numbers.js";
import { seededRandom, shuffled } from "../../support/random.js";
import { proofTrainer } from "./episode.js";
import { evolutionTrainer } from "./evolution.js";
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
  const rules = { budget: nodeBudget, checkpoint: () => board.checkpoint() };
  const train =
    reward === "errors" ? evolutionTrainer(rules, random) : proofTrainer(reward, rules, random);
  let ratios: number[] = [];
  let decisions = 0;
  for (let done = 1; done <= episodes; done++) {
    const turn = (done - 1) % datasets.length;
    const sample = selectRows(
      datasets[turn],
      shuffled(range(datasets[turn].labels.length), random).slice(0, sampleRows),
    );
    const episode = train(prepareTask(sample, { objective: "errors", maxDepth }));
    decisions += episode.decisions;
    ratios = [...ratios, episode.nodeRatio].slice(-RECENT_EPISODES);
    const nodeRatio = ratios.reduce((product, ratio) => product * ratio) ** (1 / ratios.length);
    const policy = policyOf(episode.network);
    board.offer({
      value: { policy, episodes: done, decisions, nodeRatio },
      score: [episodes - done, 0],
    });
  }
};
