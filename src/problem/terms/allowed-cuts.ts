import type { Path } from "../constraints/paths.js";
import type { GainedCut } from "../gini.js";
import { sortedByRank } from "../rank-order.js";
import type { Rules } from "./rules.js";
import { SUM, type Tally } from "./tally.js";

/** Chooses a greedy tree's cuts among those that the constraints allow at the end of a path. */
export class AllowedCuts {
  constructor(
    private readonly rules: Rules,
    private readonly path: Path = rules.paths.root,
  ) {}

  /** The same for the nodes below a test of this feature. */
  after(feature: number): AllowedCuts {
    const { rules, path } = this;
    const { column } = rules.instance.features[feature].spec;
    return new AllowedCuts(rules, rules.paths.after(path, column));
  }

  /** Whether a split of these rows could lower the loss at all. */
  mayGain(rows: Int32Array): boolean {
    const { instance, terms } = this.rules;
    const labelOf = (row: number): number =>
      terms.targets ? terms.targets.sums[row] / terms.masses[row] : instance.labels[row];
    return rows.some((row) => labelOf(row) !== labelOf(rows[0]));
  }

  /** By Gini gain, or in regression by the fall in squared error. With no cut, it gains -Infinity. */
  best(feature: number, rows: Int32Array): GainedCut {
    const { rules } = this;
    const { tallies } = rules;
    const { ranks, rankCount, spec } = rules.instance.features[feature];
    let best = { cut: 0, gain: -Infinity };
    if (this.path.fees[spec.column] === Infinity) return best;
    const sorted = sortedByRank(rows, ranks, rankCount);
    const all = tallies.of(rows);
    const [yes, no] = [tallies.of([]), tallies.of([])];
    const before = this.purityOf(all);
    for (let at = 1; at < sorted.length; at++) {
      tallies.add(yes, sorted[at - 1]);
      const [below, above] = [ranks[sorted[at - 1]], ranks[sorted[at]]];
      if (below === above) continue;
      for (let cell = 0; cell < all.length; cell++) no[cell] = all[cell] - yes[cell];
      const gain = this.purityOf(yes) + this.purityOf(no) - before;
      if (gain > best.gain && rules.allowsSplit(yes, no)) {
        best = { cut: (below + above - 1) >> 1, gain };
      }
    }
    return best;
  }

  private purityOf(tally: Tally): number {
    const { terms, classCount } = this.rules;
    if (terms.targets) return tally[SUM] ** 2 / tally[0];
    let [squares, weight] = [0, 0];
    for (let label = 0; label < classCount; label++) {
      // As in the instance's weights, a class counts by the dearest mistake on it.
      const mass = tally[label] * (terms.regrets ? Math.max(1, ...terms.regrets[label]) : 1);
      squares += mass * mass;
      weight += mass;
    }
    return squares / weight;
  }
}
