import type { Lit } from "../../sat/cnf/literal.js";
import type { MaxSatAlgorithm } from "../../sat/solvers/algorithms.js";
import { chooseSolver } from "../../sat/solvers/choice.js";
import { LiveFormula } from "../../sat/solvers/live-formula.js";
import { GrowingSum, minimiser } from "../../sat/solvers/maxsat.js";
import { threadedSolvers } from "../../sat/solvers/threaded.js";
import { InputError } from "../../support/errors.js";
import { SetFormula } from "./formula.js";
import type { Group } from "./group.js";
import type { EnumerateOptions } from "./options.js";
import { allowance, type Space } from "./space.js";
import type { Watch } from "./watch.js";

/** A clause of two literals, here and in the solver. */
const BYTES_PER_CLAUSE = 100;
const LONGEST_TIMER = 2 ** 31 - 1;

/** The set by MaxSAT and blocking clauses, one tree a group and at least one solver call a tree. */
export async function* groupsBySat(
  space: Space,
  options: EnumerateOptions,
  watch: Watch,
): AsyncGenerator<Group, void> {
  refuseIfTooLarge(space, watch);
  const choice = await chooseSolver(options);
  const finished = new AbortController();
  const finish = (): void => finished.abort();
  const remaining = watch.deadline - performance.now() + 5;
  const timer = remaining < LONGEST_TIMER ? setTimeout(finish, remaining) : undefined;
  watch.signal?.addEventListener("abort", finish);
  const { signal } = finished;
  try {
    const solver = await (choice.kind === "external"
      ? choice.factory(signal)
      : threadedSolvers(choice.name, options.seed ?? 0, signal))();
    try {
      const onGrowth = (): void => void watch.pause();
      const live = new LiveFormula(solver, { cardinality: options.cardinality, onGrowth });
      const trees = new SetFormula(live.formula, space);
      await watch.complete(trees.build(watch));
      yield* new Blocking(space, live, trees, options.maxsat ?? "linear").groups();
    } finally {
      solver.dispose();
    }
  } finally {
    clearTimeout(timer);
    watch.signal?.removeEventListener("abort", finish);
    finish();
  }
}

function refuseIfTooLarge({ task, cutCount }: Space, watch: Watch): void {
  const clauses = (2 ** task.maxDepth - 1) * (task.instance.rowCount + 4) * (cutCount + 8);
  if (clauses * BYTES_PER_CLAUSE <= watch.memoryBytes) return;
  throw new InputError(
    `the formula would have about ${clauses.toExponential(1)} clauses, more than --memory allows; ` +
      "lower --max-depth, or use --binarize or --engine search",
  );
}

type Found = { group: Group; blocking: Lit[] };

class Blocking {
  private readonly cost: GrowingSum;

  constructor(
    private readonly space: Space,
    private readonly live: LiveFormula,
    private readonly trees: SetFormula,
    private readonly algorithm: MaxSatAlgorithm,
  ) {
    this.cost = new GrowingSum(live, live.penalties);
  }

  /** Minimises once for each value; trees that tie with that one take only a SAT call. */
  async *groups(): AsyncGenerator<Group, void> {
    let found = await this.cheapest(Infinity);
    if (!found) return;
    const ceiling = found.group.value + allowance(this.space, found.group.value);
    while (found) {
      yield found.group;
      this.live.formula.add(found.blocking);
      found = (await this.anyWithin(found.group.value)) ?? (await this.cheapest(ceiling));
    }
  }

  private async cheapest(ceiling: number): Promise<Found | undefined> {
    const search = minimiser(this.cost, this.algorithm);
    let best: Found | undefined;
    for (let limit = ceiling + 1; ; ) {
      const values = await search.next(limit - this.space.leafCost);
      if (!values) return best;
      const found = this.trees.read(values);
      if (found && found.group.value < limit) [best, limit] = [found, found.group.value];
    }
  }

  private async anyWithin(value: number): Promise<Found | undefined> {
    for (;;) {
      const values = await this.live.model([this.cost.atMost(value - this.space.leafCost)]);
      const found = values && this.trees.read(values);
      if (found || !values) return found;
    }
  }
}
