import type { Path } from "../../../problem/constraints/paths.js";
import type { Candidate } from "../order/order.js";
import type { Choice, Kernel, Level, Mode, Table } from "./kernel.js";
import { type Division, fullSplits } from "./limits.js";
import type { Guess, Solver } from "./solver.js";

/** Up to this depth of the sides, solving all the rows at that depth pays for itself in bounds. */
const DEEPEST_WHOLE = 3;

/** A shorter run of cuts is solved cut by cut as fast as it is bounded. */
const SHORTEST_RUN = 2;

/** The cuts of one level, with one division of the splits between their sides. */
export interface Node {
  readonly level: Level;
  readonly table: Table;
  /** That of the sides. */
  readonly depth: number;
  readonly division: Division;
  readonly candidates: readonly Candidate[];
  readonly path?: Path;
  readonly guess?: Guess;
}

/** Lower bounds on the two sides of a cut. */
interface Sides {
  yes: number;
  no: number;
}

/** In place of a range of cuts: bounds of the relaxed problem, which carry over to all cuts. */
export const EVERYWHERE = -1;

/** Bounds that carry over to the feature's cuts from `first` to `last`. */
export interface Finding extends Sides {
  readonly first: number;
  readonly last: number;
}

/** The search for the best cut of a node. */
export class Branching {
  /** The cut that `pick` chose, and what `evaluate` found out about it. */
  feature = -1;
  cut = -1;
  readonly findings: Finding[] = [];
  private readonly kernel: Kernel;
  private readonly mode: Mode;
  private guess: Guess | undefined;
  /** Features take turns. Those with open cuts left go on to the next round. */
  private round: readonly Candidate[] = [];
  private nextRound: Candidate[] = [];
  private turn = 0;
  private rank = 0;
  /** What the picked split itself costs. */
  private toll = 0;
  /** The run of open cuts around the picked one, and the stake up to its farther end. */
  private first = 0;
  private last = 0;
  private reach = 0;
  /** The best bounds on the picked cut, from any source. */
  private readonly known: Sides = { yes: 0, no: 0 };
  /** Which side the next level holds, if either. */
  private loaded: boolean | undefined;
  private child: Level;

  constructor(
    private readonly solver: Solver,
    private readonly node: Node,
    limit: number,
  ) {
    const { level, table, depth, division, path } = node;
    [this.kernel, this.guess, this.child] = [solver.kernel, node.guess, level];
    const shallow = path ? solver.relaxes(level, depth) : depth <= DEEPEST_WHOLE;
    const whole =
      shallow && solver.rows.hasTightStakes && !this.paysPerSplit(limit)
        ? solver.solve(level, depth, Math.max(...division), Infinity)
        : 0;
    this.mode = solver.modeAt(path);
    this.kernel.openTable(table, level, this.mode, ...division, whole);
    this.rewind();
  }

  /** Gives every feature a turn again. */
  rewind(): void {
    [this.round, this.nextRound, this.turn] = [this.node.candidates, [], 0];
  }

  /** Moves to a cut that may cost under `limit`, and says whether there is one. */
  pick(limit: number): boolean {
    const { kernel, guess } = this;
    const { level, table, path } = this.node;
    if (guess) {
      const cut = kernel.cutAt(level, guess[0], guess[1]);
      [this.feature, this.cut, this.first, this.last, this.reach] = [guess[0], cut, cut, cut, 0];
      [this.rank, this.guess] = [kernel.cutRank(level, cut), undefined];
      this.toll = kernel.tollOf(level, this.mode, this.feature);
      if (kernel.sideBound(table, cut, true) + this.toll < limit) return true;
    }
    for (;;) {
      if (this.turn === this.round.length) {
        if (this.nextRound.length === 0) return false;
        [this.round, this.nextRound, this.turn] = [this.nextRound, [], 0];
      }
      const candidate = this.round[this.turn++];
      this.cut = kernel.pickCut(table, candidate.feature, limit);
      if (this.cut < 0) continue;
      this.feature = candidate.feature;
      this.rank = kernel.cutRank(level, this.cut);
      this.toll = path ? kernel.tollOf(level, this.mode, this.feature) : this.solver.splitCost;
      this.first = path ? kernel.pickedEnd(table, false) : 0;
      this.last = path ? kernel.pickedEnd(table, true) : 0;
      this.reach = kernel.pickedReach(table);
      this.nextRound.push(candidate);
      return true;
    }
  }

  /**
   * The picked cut's cost if it is under `limit`, and otherwise a bound of `limit` or more. Under
   * constraints, easier problems come first: they may close the cut, and its neighbours too.
   */
  evaluate(limit: number): number {
    const { kernel, solver, known, cut, first, last } = this;
    const { level, table, depth, path } = this.node;
    const below = solver.after(path, this.feature);
    known.yes = kernel.sideBound(table, cut, true);
    known.no = kernel.sideBound(table, cut, false);
    this.findings.length = 0;
    if (!below) return this.settle(limit, this.solveSides(limit, known), EVERYWHERE, 0);

    const easier = { yes: 0, no: 0 };
    // The sides have half the rows, so they count as one level deeper, up to the deepest.
    if (solver.relaxes(level, depth === DEEPEST_WHOLE ? depth : depth + 1)) {
      const cost = this.settle(limit, this.solveSides(limit, easier), EVERYWHERE, 0, false);
      if (cost >= limit) return cost;
    }
    if (solver.terms?.isMonotone) {
      return this.settle(limit, this.solveSides(limit, known, below), first, last);
    }
    if (depth <= 2 && solver.method === "sweeps" && last - first >= SHORTEST_RUN) {
      const cost = this.settle(limit, this.boundRun(limit, easier, below), first, last, false);
      if (cost >= limit) return cost;
    }
    return this.settle(limit, this.solveSides(limit, known, below, 0), cut, cut);
  }

  /** The picked cut as the root of a tree. */
  get choice(): Choice {
    return [this.feature, this.rank, ...this.node.division];
  }

  /** Enters a finding about any cut in the table. */
  spread(feature: number, cut: number, { yes, no, first, last }: Finding, limit: number): void {
    const { table } = this.node;
    if (first === EVERYWHERE) this.kernel.spread(table, feature, cut, yes, no, limit);
    else this.kernel.spreadAlong(table, cut, first, last, yes, no);
  }

  /** Passes bounds on, and returns the cut's. Only `final` ones under the limit are its cost. */
  private settle(limit: number, sides: Sides, first: number, last: number, final = true): number {
    const cost = this.known.yes + this.known.no + this.toll;
    const finding = { yes: sides.yes, no: sides.no, first, last };
    this.findings.push(finding);
    this.spread(this.feature, this.cut, finding, final ? Math.min(limit, cost) : limit);
    if (final) this.solver.ranking.note(this.feature, cost < limit);
    return cost;
  }

  /** Raises `sides`, bounds on the problem at `path`, to their optima or until the cut closes. */
  private solveSides(limit: number, sides: Sides, path?: Path, reach = this.reach): Sides {
    const { solver } = this;
    const { depth, division } = this.node;
    const room = limit - this.toll;
    const perSplit = this.paysPerSplit(limit);
    // Under constraints a small side often has errors for sure, which narrows the large one.
    const first = this.startsWithYes(perSplit || (path !== undefined && reach === 0));
    this.loaded = undefined;
    this.lift(sides, true, this.sharedBound(true, path));
    this.lift(sides, false, this.sharedBound(false, path));
    this.lift(
      sides,
      !first,
      solver.quickBound(this.load(!first), depth, division[first ? 1 : 0], path),
    );
    const target = perSplit ? room : this.widened(room, reach);
    // One side must cost under half the total, which is far easier to refute.
    const cap = perSplit ? Math.ceil(room / 2) : Infinity;
    this.solveSide(sides, first, target, cap, path);
    const capped = perSplit && (first ? this.known.yes : this.known.no) >= cap;
    this.solveSide(sides, !first, target, Infinity, path);
    if (capped) this.solveSide(sides, first, target, Infinity, path);
    return sides;
  }

  private solveSide(sides: Sides, yes: boolean, target: number, cap: number, path?: Path): void {
    const limit = Math.min(cap, this.roomFor(yes, target));
    if (!((yes ? this.known.yes : this.known.no) < limit)) return;
    const { solver } = this;
    const { depth, division } = this.node;
    const splits = division[yes ? 0 : 1];
    const floor = yes ? sides.yes : sides.no;
    solver.pathBounds?.enter(this.feature, this.rank, yes);
    const bound = solver.solve(this.load(yes), depth, splits, limit, floor, path);
    if (splits === Infinity) solver.pathBounds?.remember(depth, bound, !path);
    solver.pathBounds?.leave();
    this.lift(sides, yes, bound);
  }

  /**
   * Bounds that hold along the whole run of cuts despite a least size for leaves. The rows that
   * other cuts of the run would add to a side are there as ghosts, which only fill its leaves.
   */
  private boundRun(limit: number, sides: Sides, path: Path): Sides {
    const { kernel, solver, cut } = this;
    const { level, depth, division } = this.node;
    const target = this.widened(limit - this.toll, this.reach);
    const first = this.startsWithYes(false);
    for (const yes of [first, !first]) {
      const [floor, room] = [yes ? sides.yes : sides.no, this.roomFor(yes, target)];
      if (!(floor < room)) continue;
      const [lower, upper] = yes ? [cut, this.last] : [this.first, cut];
      const splits = Math.min(division[yes ? 0 : 1], fullSplits(depth));
      kernel.ghostRows(level, lower, upper, 1);
      try {
        const side = kernel.descend(
          level,
          this.feature,
          kernel.cutRank(level, yes ? upper : lower),
          yes,
        );
        this.lift(sides, yes, solver.monotoneBound(side, splits, room, floor, path));
      } finally {
        kernel.ghostRows(level, lower, upper, -1);
      }
    }
    return sides;
  }

  /** A bound that passes the limit by the stake up to the neighbouring cuts closes them too. */
  private widened(room: number, reach: number): number {
    return room + Math.min(reach * this.solver.rows.prices.errorCost, room);
  }

  /** NaN if the other side has no tree at all. */
  private roomFor(yes: boolean, target: number): number {
    return target - (yes ? this.known.no : this.known.yes);
  }

  private load(yes: boolean): Level {
    const { kernel } = this;
    if (this.loaded === undefined) {
      this.child = kernel.descend(this.node.level, this.feature, this.rank, yes);
    } else if (this.loaded !== yes) kernel.flip(this.child);
    this.loaded = yes;
    return this.child;
  }

  /** First comes the side that is cheaper to solve or, if they are alike, likelier to close the cut. */
  private startsWithYes(smallerFirst: boolean): boolean {
    const { level, division } = this.node;
    if (division[0] !== division[1]) return division[0] < division[1];
    const yesIsSmaller = 2 * this.kernel.cutStake(level, this.cut) <= this.kernel.stakeOf(level);
    return yesIsSmaller === smallerFirst;
  }

  /** Whether it is the price of splits, more than the limits, that keeps the trees small. */
  private paysPerSplit(limit: number): boolean {
    const { depth, division } = this.node;
    const allowed = Math.min(fullSplits(depth + 1), division[0] + division[1] + 1);
    return this.solver.affordable(limit) < allowed;
  }

  private sharedBound(yes: boolean, path?: Path): number {
    const { pathBounds } = this.solver;
    if (!pathBounds) return 0;
    pathBounds.enter(this.feature, this.rank, yes);
    const bound = pathBounds.recall(this.node.depth, !path);
    pathBounds.leave();
    return bound;
  }

  private lift(sides: Sides, yes: boolean, bound: number): void {
    const { known } = this;
    if (yes) {
      if (bound > sides.yes) sides.yes = bound;
      if (bound > known.yes) known.yes = bound;
    } else {
      if (bound > sides.no) sides.no = bound;
      if (bound > known.no) known.no = bound;
    }
  }
}
