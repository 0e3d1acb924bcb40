import type { Scoreboard } from "../../../support/scoreboard.js";
import { type RankList, tidied } from "../lists/task.js";
import type { Antecedent, Pool } from "./pool.js";

interface Step extends Antecedent {
  readonly label: number;
}

interface Move {
  readonly steps: readonly Step[];
  readonly cost: number;
}

/** Hill climbing from each default label: insert, replace or drop a rule while that pays. */
export function climb(pool: Pool, board: Scoreboard<RankList>): void {
  for (let fallback = 0; fallback < pool.regrets.length; fallback++) {
    let current: Move = { steps: [], cost: Infinity };
    for (;;) {
      const { steps } = current;
      const moves = steps.map((_, at) =>
        bestInsertion(pool, steps.toSpliced(at, 1), at, fallback, board),
      );
      for (let at = 0; at <= steps.length && steps.length < pool.task.maxRules; at++) {
        moves.push(bestInsertion(pool, steps, at, fallback, board));
      }
      const best = moves.reduce((a, b) => (b.cost < a.cost ? b : a), current);
      if (best === current) break;
      current = best;
      const rules = best.steps.map(({ literals, label }) => ({ literals, label }));
      board.offer(tidied(pool.task, { rules, fallback }));
    }
  }
}

/** The list with the best rule at position `at`, or unchanged if no rule pays. */
function bestInsertion(
  { antecedents, regrets, everything, task }: Pool,
  steps: readonly Step[],
  at: number,
  fallback: number,
  board: Scoreboard<RankList>,
): Move {
  const labelled = regrets.map(() => new Int32Array(everything.length));
  const open = everything.slice();
  let reaching = everything;
  [...steps, { points: everything, label: fallback }].forEach(({ points, label }, position) => {
    if (position === at) reaching = open.slice();
    points.forEach((bits, word) => {
      labelled[label][word] |= open[word] & bits;
      open[word] &= ~bits;
    });
  });
  const regretOn = (sets: readonly Int32Array[], points: Int32Array): number =>
    regrets.reduce((total, scale, label) => total + scale.weigh(sets[label], points), 0);
  const cost = task.price * steps.length + regretOn(labelled, everything);
  const affected = labelled.map((set) => set.map((bits, word) => bits & reaching[word]));

  let best: Move = { steps, cost };
  antecedents.forEach((antecedent, index) => {
    if (index % 1024 === 0) board.checkpoint();
    const base = cost + task.price - regretOn(affected, antecedent.points);
    for (let label = 0; label < regrets.length && base < best.cost; label++) {
      const changed = base + regrets[label].weigh(reaching, antecedent.points);
      if (changed >= best.cost) continue;
      best = { steps: steps.toSpliced(at, 0, { ...antecedent, label }), cost: changed };
    }
  });
  return best;
}
