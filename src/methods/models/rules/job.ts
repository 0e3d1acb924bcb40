import { InputError } from "../../../support/errors.js";
import type { Job } from "../../../support/job.js";
import type { RankList } from "../lists/task.js";
import { climb } from "./climb.js";
import { Pool, poolBytes, poolSize } from "./pool.js";
import type { RuleTask } from "./problem.js";
import { ListSearch } from "./search.js";

interface Input {
  readonly task: RuleTask;
  /** Whether branch and bound follows the heuristic. */
  readonly exhaustive: boolean;
  readonly memoryBytes: number;
}

const QUICK_POOL_BYTES = 2 ** 21;

export const job: Job<Input, RankList> = ({ task, exhaustive, memoryBytes }, board) => {
  const spareBytes = memoryBytes - poolBytes(task);
  if (exhaustive && spareBytes < 0) {
    const megabytes = Math.ceil(poolBytes(task) / 2 ** 20);
    throw new InputError(
      `a pool of ${poolSize(task)} rules needs about ${megabytes} MB, more than --memory allows; ` +
        "use --binarize or --max-conditions 1",
    );
  }
  const climbIn = (stage: RuleTask): Pool => {
    const pool = new Pool(stage, () => board.checkpoint());
    climb(pool, board);
    return pool;
  };
  // Single conditions give a first list long before a large pool of pairs is built.
  const singles = { ...task, maxConditions: 1 };
  const isLarge = task.maxConditions > 1 && (spareBytes < 0 || poolBytes(task) > QUICK_POOL_BYTES);
  if (isLarge && poolBytes(singles) <= memoryBytes) climbIn(singles);
  if (spareBytes < 0) return;
  const pool = climbIn(task);
  if (!exhaustive) return;
  board.record({ pool: pool.antecedents.length });
  new ListSearch(pool, board, spareBytes).run();
};
