import type { RankTree } from "../../../problem/rank-tree.js";
import type { Scoreboard } from "../../../support/scoreboard.js";
import type { SearchInput } from "../input.js";
import { Improver } from "./improver.js";
import { Ladder } from "./ladder.js";
import { Proof } from "./proof.js";
import { RootSweep } from "./root-sweep.js";
import { Run } from "./run.js";
import { UNLABELLED } from "./solver.js";

/** Up to this depth, loading the search for pure trees takes longer than it saves. */
const ENDS_ALONE_DEPTH = 3;
const FIRST_ALLOWANCE = 2 ** 26;
/** The other strands only shorten the wait for news, so the proof gets most of the work. */
const SHARES = { improver: 2, proof: 8, ladder: 1.5 };

/** Finds the tree with the fewest weighted errors plus penalties, and then the fewest splits. */
export async function search(input: SearchInput, board: Scoreboard<RankTree>): Promise<void> {
  const { maxDepth, splitCost } = input.task;
  // The search for pure trees has an order of its own, so a chosen one keeps the work here.
  const mayHandOver = maxDepth > ENDS_ALONE_DEPTH && splitCost === 0 && !input.branching;
  const ending = mayHandOver ? await import("./fewest-splits.js") : undefined;
  complete(new Run(input, board, { fewestSplits: ending?.searchFewestSplits }));
}

/** Lane 0 returns only when the board is settled; another, when it has nothing to add. */
export function complete(run: Run): void {
  const { input, board, prices } = run;
  const { kernel, root } = run.solver.rows;
  run.offer(UNLABELLED);
  board.raise(prices.scoreOf(0));
  run.raise(kernel.classBound(root, input.task.maxSplits));
  if (input.gap > 0) searchBelow(run, () => ceilingForGap(run));
  board.checkpoint();
  searchBelow(run, () => Infinity);
  if (!prices.breaksTies && run.proven >= run.best) breakTies(run);
}

/** Finds the best tree that costs under the ceiling, or proves that there is none. */
function searchBelow(run: Run, ceiling: () => number): void {
  if (run.depth === 2 && run.solver.method === "sweeps") new RootSweep(run, ceiling).complete();
  else takeTurns(run, ceiling);
}

/** Better trees, the proof and a rising bound each get their turn, twice as long every round. */
function takeTurns(run: Run, ceiling: () => number): void {
  const { solver, input, tuning } = run;
  const { pace } = solver;
  const improver = new Improver(run);
  const ladder = new Ladder(run);
  const proof = new Proof(run, solver.kernel.createTable(), ceiling);
  const open = (): boolean => run.proven < Math.min(run.best, ceiling());
  let handedOver = false;
  const handOverOnce = (): void => {
    if (!handedOver) handedOver = handOver(run);
  };
  for (let allowance = tuning.allowance ?? FIRST_ALLOWANCE; open(); allowance *= 2) {
    run.board.checkpoint();
    handOverOnce();
    if (input.lane === 0 && open()) improver.improve(pace.after(allowance * SHARES.improver));
    handOverOnce();
    if (Math.min(run.depth, solver.affordable(run.best)) <= run.safeDepth) {
      pace.until(pace.after(allowance * SHARES.proof), () => proof.resume());
    }
    if (open()) pace.until(pace.after(allowance * SHARES.ladder), () => ladder.climb());
  }
}

/** Lets the search for pure trees work, if only splits are left to save, and says whether it did. */
function handOver({ input, board, prices, solver, tuning }: Run): boolean {
  const onlySplitsRemain =
    input.task.splitCost === 0 && board.upperBound[0] === prices.scoreOf(0)[0];
  if (!onlySplitsRemain || board.settled || !tuning.fewestSplits) return false;
  const unused = input.cacheBytes - solver.kernel.memory.buffer.byteLength;
  tuning.fewestSplits({ ...input, cacheBytes: Math.max(unused, input.cacheBytes / 8) }, board);
  return true;
}

/** The bound at which the best tree is within the gap. */
function ceilingForGap({ board, input, prices }: Run): number {
  return prices.costOf([Math.floor(board.upperBound[0] * (1 - input.gap)) + 1, 0]);
}

/** Looks for ever smaller trees of the best cost, which has been proven. */
function breakTies(run: Run): void {
  const { solver, board, depth } = run;
  handOver(run);
  while (!board.settled) {
    const [score, limit] = [board.upperBound, run.best + 1];
    const cost = score[1] > 0 ? solver.solve(solver.rows.root, depth, score[1] - 1, limit) : limit;
    if (cost < limit) run.offer(solver.chosenTree(solver.rows.root, depth, cost));
    else board.raise(score);
  }
}
