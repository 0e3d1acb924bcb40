import type { RankTree } from "../../../problem/rank-tree.js";
import { countingBound } from "../../../problem/score.js";
import { seededRandom } from "../../../support/random.js";
import type { Scoreboard } from "../../../support/scoreboard.js";
import type { SearchInput } from "../input.js";
import { Team } from "../team.js";
import { hittingSetBound } from "./hitting-set.js";
import { Improver } from "./improver.js";
import { LemmaLog, type LemmaStore } from "./lemma-log.js";
import { Prover } from "./prover.js";
import { boundFromSplits } from "./questions.js";
import { loadsWhole, type Resources, sampledLeafBound } from "./workbench.js";

/** Most small instances are proven within this much work, and need nothing else. */
const HEAD_START = 1e6;
/** The work after which the bounds that need no search are worth their cost. */
const BOUNDING_START = 6e7;
const RECORDING_INTERVAL = 5e7;
const IMPROVER_CACHE_BYTES = 2 ** 23;

export interface PureInput extends SearchInput {
  /** Where to log the lemmas of a certificate. */
  readonly lemmas?: LemmaStore;
}

/** Finds the best pure tree and proves it. */
export function search(input: PureInput, board: Scoreboard<RankTree>): void {
  board.raise(countingBound(input.task));
  if (!board.settled) new Lane(input, board).run();
}

/** Runs the proof, and gives the improver its turns whenever the proof pauses. */
class Lane {
  private readonly resources: Resources;
  private readonly prover: Prover;
  private readonly log: LemmaLog | undefined;
  /** Lanes share a proof only if they hold the same rows, and samples would differ. */
  private readonly whole: boolean;
  private improver: Improver | undefined;
  private improvements: Generator<void, never> | undefined;
  /** The work that the improver may do before the proof goes on. */
  private credit = -HEAD_START;
  private bounded = false;
  private recordedAt = 0;

  constructor(
    private readonly input: PureInput,
    private readonly board: Scoreboard<RankTree>,
  ) {
    const { task, seed, lane, laneCount, shared } = input;
    const cacheBytes = Math.min(IMPROVER_CACHE_BYTES, input.cacheBytes / 8);
    this.resources = {
      instance: task.instance,
      cacheBytes,
      random: seededRandom(seed + 7919 * lane),
      pause: () => board.checkpoint(),
      eagerRows: 2048,
    };
    this.whole = loadsWhole(this.resources, task.instance.rowCount);
    const team =
      this.whole && laneCount > 1 ? new Team(new Int32Array(shared), lane, laneCount) : undefined;
    const forProof: Resources = {
      ...this.resources,
      cacheBytes: input.cacheBytes - cacheBytes,
      pause: (work) => this.betweenProofSteps(work),
    };
    this.log = input.lemmas === undefined ? undefined : new LemmaLog(input.lemmas, board);
    // No tree is deeper than the data has tests, but a lemma that relied on that would not check.
    const maxDepth = Math.min(task.problem.maxDepth ?? Infinity, task.maxSplits);
    const asked = this.log ? { ...task, maxDepth } : task;
    this.prover = new Prover(asked, board, forProof, team, this.log);
  }

  run(): void {
    if (this.input.lane === 0 || this.whole) this.prover.run(() => this.record());
    while (!this.board.settled) {
      this.boundWithoutSearch();
      this.log?.checkRoom();
      this.improve();
    }
  }

  private betweenProofSteps(work: number): void {
    const { board, prover } = this;
    board.checkpoint();
    if (prover.work >= this.recordedAt + RECORDING_INTERVAL) this.record();
    if (prover.work > BOUNDING_START) this.boundWithoutSearch();
    this.credit += work * this.improverShare();
    while (this.credit > 0 && !board.settled) this.credit -= this.improve();
  }

  private record(): void {
    this.recordedAt = this.prover.work;
    if (this.input.lane === 0) this.board.record(this.prover.statistics);
  }

  /** The improver's work per unit of the proof's. */
  private improverShare(): number {
    const { improver, board, input } = this;
    if (input.laneCount > 1 && !this.whole) return 0.05;
    if (!improver || improver.work < 3 * improver.workAtSuccess + HEAD_START) return 1;
    // For `depth-size`, the splits are what is left to prove once the depth is.
    const level = board.lowerBound[0] === board.upperBound[0] ? 1 : 0;
    const distant = board.lowerBound[level] < 0.7 * board.upperBound[level];
    return distant ? 0.7 : 0.15;
  }

  /** Returns the work done. */
  private improve(): number {
    this.improver ??= new Improver(this.input.task, this.board, this.resources);
    this.improvements ??= this.improver.steps();
    const before = this.improver.work;
    this.improvements.next();
    this.board.checkpoint();
    return this.improver.work - before;
  }

  private boundWithoutSearch(): void {
    if (this.bounded || this.input.lane > 0) return;
    this.bounded = true;
    const { board, input, resources } = this;
    const { instance, random } = resources;
    const raise = (splits: number): void =>
      board.raise(boundFromSplits(input.task, splits, board.lowerBound));
    raise(hittingSetBound(instance, random, () => board.checkpoint(), this.log));
    if (!this.whole && !board.settled) raise(sampledLeafBound(resources, this.log));
  }
}
