// Lazily sorted lists of trees, after SORTD (Arslan, van der Linden, Hoogendoorn, Rinaldi and
// Demirović 2025).
import type { Cut } from "../../problem/rank-tree.js";
import { type Group, type LeafGroup, leafGroup, type Part, partOf, splitGroup } from "./group.js";
import { Heap } from "./heap.js";
import { floorOf, Optimum, type Room, roomFor, shares } from "./optimum.js";
import { type PackedRows, pack, partingCuts, type Rows, sidesOf, unpack } from "./rows.js";
import { allowance, type Space } from "./space.js";
import type { Steps, Watch } from "./watch.js";

/** What the objects take, with their places in arrays and maps. */
const BYTES = { ranking: 700, candidate: 80, branch: 300, group: 260, part: 64 };

/** One way to split a row set. Its children's lists are made when it is first needed. */
interface Branch {
  readonly cuts: readonly Cut[];
  readonly yesSplits: number;
  children?: readonly [Ranking, Ranking];
}

/** A pair of positions in a branch's two lists, and a lower bound on their values' sum. */
interface Candidate {
  readonly value: number;
  readonly branch: Branch;
  readonly yesAt: number;
  readonly noAt: number;
}

/** Finds the optimum, which sets how far all lists need to go, and returns the list of all rows. */
export function* rootRanking(space: Space, watch: Watch): Steps<Ranking> {
  const optimum = new Optimum(space, watch);
  const { instance, maxDepth, problem } = space.task;
  const [rows, splits] = [[...instance.labels.keys()], problem.maxSplits ?? Infinity];
  const least = yield* optimum.least(rows, maxDepth, splits, Infinity);
  const rankings = new Rankings(space, watch, optimum, allowance(space, least));
  return yield* rankings.of(rows, maxDepth, splits, false);
}

/** Shares one list between all the paths that lead to a row set. */
class Rankings {
  private readonly known = new Map<string, Ranking>();

  constructor(
    readonly space: Space,
    readonly watch: Watch,
    readonly optimum: Optimum,
    /** How far a tree may be above the optimum, and so how far a subtree may be above its own. */
    private readonly slack: number,
  ) {}

  /** With `exact`, trees have just `splits` splits, so that none appears under two shares. */
  *of(rows: Rows, depth: number, splits: number, exact: boolean): Steps<Ranking> {
    const room = exact ? { depth: Math.min(depth, splits), splits } : roomFor(rows, depth, splits);
    const packed = pack(rows);
    const key = `${room.depth} ${room.splits} ${exact} ${packed}`;
    const known = this.known.get(key);
    if (known) return known;
    this.watch.hold(BYTES.ranking + 3 * packed.length);
    const least = yield* this.optimum.least(rows, depth, splits, Infinity);
    const leaf = exact && splits > 0 ? undefined : leafGroup(this.space, rows);
    const floor = Math.max(least, floorOf(this.space, rows, exact ? splits + 1 : 2));
    const ceiling = Math.min(least + this.slack, Number.MAX_VALUE);
    const splitFloor = room.depth > 0 ? floor : Infinity;
    const ranking = new Ranking(this, { packed, room, exact, splitFloor, ceiling }, leaf);
    this.known.set(key, ranking);
    return ranking;
  }
}

interface Subproblem {
  readonly packed: PackedRows;
  readonly room: Room;
  readonly exact: boolean;
  /** No tree that splits is worth less. */
  readonly splitFloor: number;
  /** No tree that is worth more is wanted. */
  readonly ceiling: number;
}

/** The trees on one row set, in groups of rising value. The lone leaf is a group of its own. */
export class Ranking {
  private readonly groups: Group[] = [];
  private candidates: Heap<Candidate> | undefined;

  constructor(
    private readonly rankings: Rankings,
    private readonly subproblem: Subproblem,
    private leaf: LeafGroup | undefined,
  ) {}

  /** Gives up the next group, unless there is none worth `bound` or less. */
  *take(bound = this.subproblem.ceiling): Steps<Group | undefined> {
    for (let value = this.nextValue; value <= bound; value = this.nextValue) {
      const { leaf, candidates } = this;
      if (leaf?.value === value) {
        this.leaf = undefined;
        return leaf;
      }
      if (candidates) {
        const parts = yield* this.collect(candidates, value);
        if (parts.length > 0) return splitGroup(parts);
      } else this.candidates = yield* this.firstCandidates();
    }
    return undefined;
  }

  /** A lower bound on the group that `take` gives next. */
  private get nextValue(): number {
    const { splitFloor, ceiling } = this.subproblem;
    const value = Math.min(this.leaf?.value ?? Infinity, this.candidates?.leastValue ?? splitFloor);
    return value > ceiling ? Infinity : value;
  }

  private boundAt(at: number): number {
    return at < this.groups.length ? this.groups[at].value : this.nextValue;
  }

  private lacks(at: number, bound: number): boolean {
    return at === this.groups.length && this.nextValue <= bound;
  }

  private *grow(bound: number): Steps<void> {
    const group = yield* this.take(bound);
    if (!group) return;
    this.rankings.watch.hold(
      BYTES.group + ("parts" in group ? group.parts.length * BYTES.part : 0),
    );
    this.groups.push(group);
  }

  private *firstCandidates(): Steps<Heap<Candidate>> {
    const { space, optimum, watch } = this.rankings;
    const { packed, room, exact, ceiling } = this.subproblem;
    const [rows, depth] = [unpack(packed), room.depth - 1];
    const candidates = new Heap<Candidate>();
    for (const cuts of partingCuts(space.task.instance, space.cuts, rows)) {
      const [yes, no] = sidesOf(space.task.instance, rows, cuts[0]);
      for (const [yesSplits, noSplits] of shares(room, exact ? room.splits - 2 ** depth : 0)) {
        const first = yield* optimum.least(yes, depth, yesSplits, ceiling - space.leafCost);
        const value = first + (yield* optimum.least(no, depth, noSplits, ceiling - first));
        if (value > ceiling) continue;
        watch.hold(BYTES.branch + 8 * cuts.length);
        this.offer(candidates, { value, branch: { cuts, yesSplits }, yesAt: 0, noAt: 0 });
      }
    }
    return candidates;
  }

  /** Every part worth `value`. Candidates that turn out dearer go back with a better bound. */
  private *collect(candidates: Heap<Candidate>, value: number): Steps<Part[]> {
    const { space, watch } = this.rankings;
    const parts: Part[] = [];
    while (candidates.leastValue <= value) {
      if (watch.due(100)) yield;
      const { branch, yesAt, noAt } = candidates.pop();
      watch.hold(-BYTES.candidate);
      branch.children ??= yield* this.childrenOf(branch);
      const [yes, no] = branch.children;
      if (yes.lacks(yesAt, value - no.boundAt(noAt))) yield* yes.grow(value - no.boundAt(noAt));
      if (no.lacks(noAt, value - yes.boundAt(yesAt))) yield* no.grow(value - yes.boundAt(yesAt));
      const total = yes.boundAt(yesAt) + no.boundAt(noAt);
      if (total > value) {
        this.offer(candidates, { value: total, branch, yesAt, noAt });
        continue;
      }
      const part = partOf(space, branch.cuts, yes.groups[yesAt], no.groups[noAt]);
      if (part) parts.push(part);
      // These two rules reach every pair exactly once.
      this.offer(candidates, { value, branch, yesAt, noAt: noAt + 1 });
      if (noAt === 0) this.offer(candidates, { value, branch, yesAt: yesAt + 1, noAt });
    }
    return parts;
  }

  private offer(candidates: Heap<Candidate>, candidate: Candidate): void {
    if (candidate.value > this.subproblem.ceiling) return;
    this.rankings.watch.hold(BYTES.candidate);
    candidates.push(candidate);
  }

  private *childrenOf({ cuts, yesSplits }: Branch): Steps<[Ranking, Ranking]> {
    const { rankings } = this;
    const { packed, room, exact } = this.subproblem;
    const [yes, no] = sidesOf(rankings.space.task.instance, unpack(packed), cuts[0]);
    const counted = room.splits < Infinity;
    const noSplits = counted ? room.splits - 1 - yesSplits : Infinity;
    return [
      yield* rankings.of(yes, room.depth - 1, yesSplits, counted),
      yield* rankings.of(no, room.depth - 1, noSplits, exact),
    ];
  }
}
