import { indexOfMax } from "../../../support/numbers.js";
import type { Scoreboard } from "../../../support/scoreboard.js";
import { type RankList, type RankRule, tidied } from "../lists/task.js";
import type { Pool } from "./pool.js";
import { SetTable } from "./sets.js";

/** The state after a prefix of one length. */
interface Level {
  /** The points that no rule has captured, and a last word for the rules still allowed. */
  readonly open: Int32Array;
  /** Per class, the regret on the open points. */
  readonly totals: Float64Array;
  /** The antecedents that can still pay here, and each one's best label and its regret. */
  readonly useful: Int32Array;
  readonly labels: Int32Array;
  readonly regrets: Float64Array;
  /** For each of them, the stakes it captures, and the whole regret if it is the last rule. */
  readonly stakes: Float64Array;
  readonly endings: Float64Array;
}

/** The words to weigh between two looks at the clock. */
const WORK_PER_CHECKPOINT = 2 ** 18;

/**
 * Branch and bound over prefixes, with the bounds of Angelino et al. (2018), but depth first under
 * a rising budget, so that memory only saves time. Costs leave out the unavoidable errors, which
 * builds in the equivalent-points bound.
 */
export class ListSearch {
  private readonly levels: Level[] = [];
  private readonly prefix: RankRule[] = [];
  /** Per open set, a lower bound on every completion that adds a rule. */
  private readonly bounds: SetTable;
  private readonly captured: Float64Array;
  private readonly shortlist: Int32Array;
  private budget = 0;
  private best = Infinity;
  private prefixes = 0;
  private work = 0;

  constructor(
    private readonly pool: Pool,
    private readonly board: Scoreboard<RankList>,
    cacheBytes: number,
  ) {
    this.bounds = new SetTable(pool.everything.length + 1, cacheBytes);
    this.shortlist = new Int32Array(pool.antecedents.length);
    this.captured = new Float64Array(pool.regrets.length);
  }

  /** The board must hold a list that is no worse than the best empty one. */
  run(): void {
    const { pool, board } = this;
    const { price, maxRules, points } = pool.task;
    const all = Int32Array.from(pool.antecedents.keys());
    this.best = board.upperBound[0] - points.unavoidable;
    this.level(0).open.set(pool.everything);
    while (!board.settled) {
      this.budget += Math.max(price, Math.ceil(this.budget / 8), 1);
      if (maxRules > 0) this.extend(0, 0, all, all.length);
      board.record({ prefixes: this.prefixes });
      board.raise([points.unavoidable + this.limit, 0]);
    }
  }

  /** Only lists that cost less are sought. */
  private get limit(): number {
    return Math.min(this.budget, this.best);
  }

  private extend(depth: number, spent: number, candidates: Int32Array, count: number): void {
    const { antecedents, everything, task } = this.pool;
    const usefulCount = this.tryLastRules(depth, spent, candidates, count);
    if (depth + 1 >= task.maxRules) return;
    const level = this.level(depth);
    const { open, useful, labels, regrets, stakes } = level;
    const rest = this.level(depth + 1).open;
    for (let at = 0; at < usefulCount; at++) {
      const cost = spent + task.price + regrets[at];
      if (cost + task.price >= this.limit) continue;
      const { points, literals } = antecedents[useful[at]];
      for (let word = 0; word < everything.length; word++) rest[word] = open[word] & ~points[word];
      if (cost + this.bounds.get(rest) >= this.limit) continue;
      this.prefix.push({ literals, label: labels[at] });
      const slack = this.limit - cost - task.price;
      if (slack <= task.price || depth + 2 >= task.maxRules) {
        this.finish(depth + 1, cost, level, usefulCount, slack + stakes[at]);
      } else this.extend(depth + 1, cost, useful, usefulCount);
      this.prefix.pop();
      if (cost < this.limit) this.bounds.set(rest, this.limit - cost);
    }
  }

  /**
   * Adds the one rule that still fits. Taking points away lowers a regret by their stakes at most,
   * so only rules whose ending in the parent was below `reach` can succeed.
   */
  private finish(depth: number, spent: number, parent: Level, count: number, reach: number): void {
    const { shortlist } = this;
    let listed = 0;
    this.countWork(count);
    for (let at = 0; at < count; at++) {
      if (parent.endings[at] < reach) shortlist[listed++] = parent.useful[at];
    }
    if (listed > 0) this.tryLastRules(depth, spent, shortlist, listed);
  }

  /** Scores each candidate as the last rule, and keeps those that can pay. Returns how many. */
  private tryLastRules(
    depth: number,
    spent: number,
    candidates: Int32Array,
    count: number,
  ): number {
    const { antecedents, regrets: scales, stakes: stakeScale, task } = this.pool;
    const { open, totals, useful, labels, regrets, stakes, endings } = this.level(depth);
    const { captured } = this;
    const classes = scales.length;
    this.prefixes++;
    this.countWork(count * open.length);
    for (let label = 0; label < classes; label++) totals[label] = scales[label].weigh(open, open);

    let kept = 0;
    for (let at = 0; at < count; at++) {
      const { points, literals } = antecedents[candidates[at]];
      let label = 0;
      let rest = Infinity;
      for (let other = 0; other < classes; other++) {
        captured[other] = scales[other].weigh(open, points);
        if (captured[other] <= captured[label]) label = other;
        rest = Math.min(rest, totals[other] - captured[other]);
      }
      // Without the rule its points get their worst class at worst. That margin only shrinks
      // further down, so a rule that cannot pay here is dropped for the whole branch.
      const stake = classes === 2 ? captured[0] + captured[1] : stakeScale.weigh(open, points);
      if (stake - captured[label] <= task.price) continue;
      useful[kept] = candidates[at];
      labels[kept] = label;
      stakes[kept] = stake;
      endings[kept] = captured[label] + rest;
      regrets[kept++] = captured[label];
      if (spent + task.price + captured[label] + rest < this.best) {
        this.offer({ literals, label }, totals);
      }
    }
    return kept;
  }

  private offer(last: RankRule, totals: Float64Array): void {
    const { pool, board } = this;
    const fallback = indexOfMax(totals.map((total, label) => this.captured[label] - total));
    board.offer(tidied(pool.task, { rules: [...this.prefix, last], fallback }));
    this.best = board.upperBound[0] - pool.task.points.unavoidable;
  }

  private countWork(words: number): void {
    this.work += words + 1;
    if (this.work < WORK_PER_CHECKPOINT) return;
    this.work = 0;
    this.board.record({ prefixes: this.prefixes });
    this.board.checkpoint();
  }

  private level(depth: number): Level {
    if (depth < this.levels.length) return this.levels[depth];
    const { antecedents, everything, regrets, task } = this.pool;
    const open = new Int32Array(everything.length + 1);
    // Under a limit on length, a bound holds only for prefixes that are as long.
    if (task.maxRules < Infinity) open[everything.length] = depth;
    this.levels.push({
      open,
      totals: new Float64Array(regrets.length),
      useful: new Int32Array(antecedents.length),
      labels: new Int32Array(antecedents.length),
      regrets: new Float64Array(antecedents.length),
      stakes: new Float64Array(antecedents.length),
      endings: new Float64Array(antecedents.length),
    });
    return this.levels[depth];
  }
}
