import { Stopped } from "../../support/scoreboard.js";
import type { CardinalityMethod } from "../cnf/formula.js";
import type { Lit, Values } from "../cnf/literal.js";
import { costOf, type Snapshot } from "../cnf/stored-formula.js";
import type { SolverCounters } from "./counters.js";
import type { Deadline, StopReason } from "./deadline.js";
import { LiveFormula } from "./live-formula.js";
import { GrowingSum, minimiser } from "./maxsat.js";
import { checkValues, Session, type SessionOptions } from "./session.js";

export interface Minimum {
  /** The best model, checked, and the weight of the soft clauses that it falsifies. */
  readonly best?: { readonly values: Values; readonly cost: number };
  readonly lowerBound: number;
  /** Absent if it is proven that `best` is optimal, or that there is no model. */
  readonly reason?: StopReason | "incomplete";
  readonly counters: SolverCounters;
}

/** MaxSAT, in a session of its own, so that the bounds it adds bind nobody else. */
export async function minimise(
  snapshot: Snapshot,
  assumptions: readonly Lit[],
  options: SessionOptions & { readonly cardinality?: CardinalityMethod },
  deadline: Deadline,
  onImprovement?: (values: Values, cost: number) => void,
): Promise<Minimum> {
  const session = await Session.open(options);
  let best: Minimum["best"];
  let lowerBound = 0;
  let reason: Minimum["reason"];
  const offer = (values: Values): void => {
    checkValues(snapshot, assumptions, values);
    const cost = costOf(snapshot, values);
    if (best && best.cost <= cost) return;
    best = { values: values.subarray(0, snapshot.variables + 1), cost };
    onImprovement?.(best.values, cost);
  };

  const search = async (): Promise<void> => {
    const live = new LiveFormula(session.solver, { cardinality: options.cardinality });
    const { formula } = live;
    formula.reserveUpTo(snapshot.variables);
    await session.feed(snapshot);
    for (const lit of assumptions) formula.add([lit]);
    await session.paced(snapshot.soft, (clause, at) => formula.soft(clause, snapshot.weights[at]));

    const algorithm = options.maxsat ?? (session.isEmbedded ? "oll" : "linear");
    const sum = new GrowingSum(live, live.penalties);
    const onBound = (bound: number): void => {
      lowerBound = bound;
    };
    const steps = minimiser(sum, algorithm, onBound, offer);
    // Cores can take long to reach their first model, and a time limit should find one ready.
    let values = await (session.solver.minimise ? steps.next(Infinity) : live.model());
    for (; values; values = await steps.next(best?.cost ?? Infinity)) offer(values);
    lowerBound = best?.cost ?? 0;
  };
  try {
    await session.within(deadline.signal, search);
  } catch (error) {
    // An external MaxSAT solver may end of its own accord without a proof.
    const gaveUp = error instanceof Stopped && !deadline.signal.aborted;
    reason = gaveUp ? "incomplete" : deadline.reasonFor(error);
  } finally {
    session.close();
  }
  return { best, lowerBound, reason, counters: session.solver.counters?.() ?? {} };
}
