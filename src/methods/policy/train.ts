import { checkDataset } from "../../data/check-dataset.js";
import type { Dataset } from "../../data/dataset.js";
import { supervise } from "../../host/threads/supervise.js";
import { withoutWeightlessRows } from "../../problem/weights.js";
import { InputError } from "../../support/errors.js";
import {
  amount,
  checkOptions,
  choice,
  type OptionTable,
  pickOptions,
  wholeNumber,
} from "../../support/option-table.js";
import { Scoreboard } from "../../support/scoreboard.js";
import { REWARDS, type RewardName } from "./reward.js";
import type { Snapshot, TrainInput } from "./train-job.js";

export interface TrainSettings {
  readonly episodes?: number;
  readonly maxDepth?: number;
  readonly sampleRows?: number;
  readonly nodeBudget?: number;
  readonly reward?: RewardName | "errors";
  readonly seed?: number;
  /** In seconds. */
  readonly timeLimit?: number;
}

export interface TrainOptions extends TrainSettings {
  readonly signal?: AbortSignal;
  /** Called after each episode. */
  readonly onProgress?: (training: Training) => void;
}

/** How far a training got. It has no policy if it was stopped within its first episode. */
export interface Training extends Partial<Snapshot> {
  readonly episodes: number;
  readonly seconds: number;
  /** Why it ended before the last episode, if it did. */
  readonly reason?: "timeout" | "aborted" | "memory";
}

const DEFAULTS = {
  episodes: 200,
  maxDepth: 4,
  sampleRows: 200,
  nodeBudget: 20_000,
  reward: "h1",
  seed: 0,
} as const;

/** Those that differ when the reward is the errors of a deep tree. */
const DEEP_DEFAULTS = { maxDepth: 7, sampleRows: 1000, nodeBudget: 1500 } as const;
const LEAST_DEEP = 5;

export const TRAIN_OPTIONS: OptionTable<TrainSettings> = {
  episodes: wholeNumber("N", 1, `searches to learn from (default: ${DEFAULTS.episodes})`),
  maxDepth: wholeNumber("D", 3, `the depth of their trees (default: ${DEFAULTS.maxDepth})`),
  sampleRows: wholeNumber("N", 8, `rows drawn for each search (default: ${DEFAULTS.sampleRows})`),
  nodeBudget: wholeNumber(
    "N",
    1,
    `nodes at which a search is cut off (default: ${DEFAULTS.nodeBudget})`,
  ),
  reward: choice(
    [...REWARDS, "errors"],
    `short proofs, or good deep trees (default: ${DEFAULTS.reward})`,
  ),
  seed: wholeNumber("N", 0, `for the samples and the network (default: ${DEFAULTS.seed})`),
  timeLimit: amount("SECONDS", "stop then, with the policy so far"),
};

/** Learns a split order by solving samples of the data sets in turn. One seed gives one policy. */
export async function trainPolicy(
  datasets: readonly Dataset[],
  options: TrainOptions = {},
): Promise<Training> {
  const started = performance.now();
  if (!Array.isArray(datasets) || datasets.length === 0) {
    throw new InputError("trainPolicy needs a list of one or more data sets");
  }
  for (const dataset of datasets) checkDataset(dataset, "trainPolicy");
  checkOptions(TRAIN_OPTIONS, options, ["signal", "onProgress"]);
  const { timeLimit = Infinity, ...settings } = pickOptions<TrainSettings>(TRAIN_OPTIONS, options);
  const weighed = datasets.map((dataset) => withoutWeightlessRows(dataset));
  const deep = settings.reward === "errors" && DEEP_DEFAULTS;
  const input: TrainInput = { ...DEFAULTS, ...deep, ...settings, datasets: weighed };
  if (deep && input.maxDepth < LEAST_DEEP) {
    throw new InputError(`--reward errors needs a --max-depth of ${LEAST_DEEP} or more`);
  }

  const board = new Scoreboard<Snapshot>();
  const soFar = (): Training => ({
    episodes: 0,
    ...board.best?.value,
    seconds: (performance.now() - started) / 1000,
  });
  const ending = await supervise({
    board,
    jobs: [{ module: "src/methods/policy/train-job.js", input }],
    deadline: started + 1000 * timeLimit,
    signal: options.signal,
    onChange: () => options.onProgress?.(soFar()),
  });
  const training = soFar();
  if (ending !== "incomplete" && ending !== "gap" && training.episodes < input.episodes) {
    return { ...training, reason: ending };
  }
  if (training.decisions === 0) {
    throw new InputError(
      "every sample was solved without a choice between splits, so there is nothing to learn; use harder data or more --sample-rows",
    );
  }
  return training;
}
