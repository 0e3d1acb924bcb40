import { isLeaf } from "../../../problem/rank-tree.js";
import { GrowingSum } from "../../../sat/solvers/maxsat.js";
import { type Random, seededRandom } from "../../../support/random.js";
import type { SatContext } from "../context.js";
import { Counterexamples } from "../counterexamples.js";
import { frameWithin, questionOf } from "../question.js";
import { type Goal, Session } from "../session.js";
import { conflictsOf, solveWithin, workOf } from "../work.js";
import { Walk } from "./walk.js";

/** A proof that takes less work than this is left alone. */
const HEAD_START = 200_000;
/** The share of the improver's work that goes to probes from above. */
const PROBE_SHARE = 0.15;
/** The most conflicts in looking near the best tree. */
const NEARBY_CONFLICTS = 300;

/** Looks for better trees between the proof's solver calls, and with a share of the proof's work. */
export class Improver {
  private readonly random: Random;
  private readonly walk: Walk;
  /** The work that it may still do. */
  private credit = 0;
  private proofWork = 0;
  private readonly counted = new WeakMap<Session, number>();
  private probeCredit = 0;
  /** The work that the next probe gets. It doubles after each that gives no answer. */
  private probeWork = HEAD_START;

  constructor(
    private readonly context: SatContext,
    private readonly examples: Counterexamples,
  ) {
    this.random = seededRandom(context.seed);
    this.walk = new Walk(context, this.random);
  }

  async keepUp(session: Session, goal: Goal): Promise<void> {
    const { task, board } = this.context;
    const progress = workOf(session.live) - (this.counted.get(session) ?? 0);
    this.proofWork += progress;
    if (this.proofWork > HEAD_START) this.credit += progress * this.share();
    const lowersErrors = task.objective === "errors" && goal.stage === undefined;
    while (this.credit > 0 && goal.limit() > 0) {
      board.checkpoint();
      // Under a split penalty, a smaller tree with the same errors is cheaper too.
      const nearby = lowersErrors && (task.splitCost === 0 || this.random() < 0.5);
      this.credit -= await (nearby ? this.lookNearby(session, goal) : this.shrink());
    }
    this.counted.set(session, workOf(session.live));
  }

  /** The wider the gap, the less likely is a proof, and the more there is to gain. */
  private share(): number {
    const { task, board } = this.context;
    const { lowerBound, upperBound } = board;
    // Ties are broken by a descent from above, whose gap stays wide until the last answer.
    if (lowerBound[0] === upperBound[0]) return 0.15;
    if (task.objective === "errors") return 0.3;
    const gap = upperBound[0] - lowerBound[0];
    return gap <= 1 ? 0.1 : Math.min(3, (gap - 1) / 2);
  }

  private async shrink(): Promise<number> {
    if (this.probeCredit < this.probeWork) {
      const work = await this.walk.step();
      this.probeCredit += work * PROBE_SHARE;
      return work;
    }
    const work = await this.probe(this.probeWork);
    this.probeCredit = 0;
    return work;
  }

  /** Asks a whole formula for any tree that beats the best one, within so much work. */
  private async probe(work: number): Promise<number> {
    const { task, board, encoding, encodingOptions, seed, memoryBytes } = this.context;
    const { lowerBound, upperBound: best } = board;
    const byDepth = task.objective.startsWith("depth");
    const part = byDepth && lowerBound[0] === best[0] ? 1 : 0;
    // With a smaller gap, this is the formula that the proof is working on.
    if (task.objective === "errors" || best[part] - lowerBound[part] < 2) return 0;
    const frame = byDepth
      ? frameWithin(task, best[0] - 1 + part, part === 1 ? best[1] - 1 : Infinity)
      : frameWithin(task, Infinity, best[0] - 1);
    const countSplits = frame.splits < 2 ** frame.depth - 1;
    const question = questionOf(task, encodingOptions, frame, { countSplits, countLevels: false });
    const rows = new Counterexamples(task.instance, seed, this.examples.rows);
    const literals = encoding.estimateLiterals?.(question, 2 * rows.rows.length) || Infinity;
    this.probeWork *= 2;
    if (literals > Math.min(work / 4, memoryBytes / 1000)) return 0;

    return Session.run({ ...this.context, aside: true }, question, rows, async (session) => {
      const { live } = session;
      const splits = new GrowingSum(
        live,
        countSplits && encoding.countsSplits ? session.splitTerms() : [],
      );
      const within = session.below(splits, frame.splits + 1);
      while (workOf(live) < work && board.upperBound === best) {
        const verdict = await solveWithin(live, [within], NEARBY_CONFLICTS);
        if (verdict?.satisfiable) await session.examine(verdict.values);
        else if (verdict) {
          // A refutation is as good here as in the proof.
          const bound = part === 0 && byDepth ? ([best[0], 0] as const) : best;
          if (board.upperBound === best) board.raise(bound);
          break;
        }
      }
      if (board.upperBound !== best) this.probeWork /= 2;
      return workOf(live);
    });
  }

  /**
   * Solves the proof's own formula with most of the best tree assumed. So every cost and rule
   * holds, and what the solver learns serves the proof too.
   */
  private async lookNearby(session: Session, goal: Goal): Promise<number> {
    const { live, encoder } = session;
    const { best } = this.context.board;
    const nodes = best && !isLeaf(best.value) ? encoder.spell?.(best.value) : undefined;
    if (!nodes) return this.credit;
    const before = workOf(live);
    const { path: top } = nodes[Math.floor(this.random() * nodes.length)];
    // One node changes alone, or with all that is below it. Other thresholds may move.
    const alone = this.random() < 0.5 || top === "";
    const isFree = (path: string): boolean => (alone ? path === top : path.startsWith(top));
    const assumed = nodes
      .filter(({ path }) => !isFree(path))
      .flatMap(({ shape, threshold }) => (this.random() < 0.7 ? [...shape, ...threshold] : shape));
    const enough = conflictsOf(live) + NEARBY_CONFLICTS;
    while (conflictsOf(live) < enough) {
      const bound = session.below(goal.cost, goal.limit());
      const verdict = await solveWithin(live, [bound, ...assumed], enough - conflictsOf(live));
      if (!verdict?.satisfiable) break;
      await session.take(verdict.values, goal);
    }
    return Math.max(1000, workOf(live) - before);
  }
}
