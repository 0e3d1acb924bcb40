import type { Path } from "../../../problem/constraints/paths.js";
import { explained, squareFactor } from "../../../problem/objectives/squared.js";
import type { Rules } from "../../../problem/terms/rules.js";
import type { Tally } from "../../../problem/terms/tally.js";
import type { Kernel, Level } from "./kernel.js";
import type { Payoffs } from "./payoffs.js";
import type { Prices } from "./prices.js";

/** As `Loss` in kernels/errors/terms.ts. */
const [LINEAR, SQUARED, HOSTED] = [0, 1, 2];

/** Whether anything counts that bounds along a feature must leave out. */
export const isChecked = ({ constraints, loss }: Rules): boolean =>
  constraints.length > 0 || loss.prior !== undefined;

/** Whether the relaxed problem, which has the loss alone, is an easier one at the end of the path. */
export const isConstrained = (rules: Rules, path = rules.paths.root): boolean =>
  !path.isFree || rules.limits.minLeaf > 1 || isChecked(rules);

/** The constants that kernels/errors/terms.ts and tally.ts declare. Plain errors have no rules. */
export function termConstants(rules: Rules | undefined, prices: Prices): Record<string, number> {
  const { targets } = rules?.terms ?? {};
  const { nonlinear, prior } = rules?.loss ?? {};
  return {
    loss: targets ? SQUARED : nonlinear ? HOSTED : LINEAR,
    minLeaf: rules?.limits.minLeaf ?? 0,
    hasFees: Number(rules?.paths.root.isFree === false),
    hasPrior: Number(prior !== undefined),
    hasChecks: Number(Boolean(rules?.constraints.length)),
    slack: rules && nonlinear ? prices.priced(nonlinear.noise * (rules.task.maxSplits + 1)) : 0,
    tallyClasses: rules?.tallies.classCount ?? 0,
    countsAt: rules?.tallies.countsAt ?? 0,
    squareFactor: targets ? squareFactor(targets) : 0,
  };
}

/** The functions that terms.ts declares. A kernel without terms calls none, so `rules` is lazy. */
export function termFunctions(
  rules: () => Rules,
  prices: Prices,
  memory: () => Float64Array,
): object {
  const paths = new Map<Level, Path>();
  const tallies = new Map<number, Tally>();
  const pathAt = (level: Level, after = -1): Path => {
    const { paths: all, instance } = rules();
    const path = paths.get(level) ?? all.root;
    return after < 0 ? path : all.after(path, instance.features[after].spec.column);
  };
  const tallyAt = (address: number): Tally => {
    const known = tallies.get(address);
    if (known?.length) return known;
    const tally = memory().subarray(address >>> 3, (address >>> 3) + rules().tallies.width);
    tallies.set(address, tally);
    return tally;
  };
  const leaf = (cost: number): number =>
    prices.priced(prices.leastLeaf ? Math.max(0, cost - prices.leastLeaf) : cost);
  return {
    leafLoss: (tally: number) => leaf(rules().relaxedCost(tallyAt(tally))),
    checkedLeaf: (tally: number) => leaf(rules().leafCost(tallyAt(tally))),
    allowsSplit: (yes: number, no: number) => rules().allowsSplit(tallyAt(yes), tallyAt(no)),
    allowsRows: (tally: number) => rules().allowsRows(tallyAt(tally)),
    prior: (level: Level, below: number, tests: number, splits: number) =>
      prices.priced(rules().loss.prior?.(pathAt(level).depth + below, tests, !!splits) ?? 0),
    enterPath(level: Level, parent: Level, feature: number): number {
      const path = pathAt(parent, feature);
      paths.set(level, path);
      return isConstrained(rules(), path) ? path.id : 0;
    },
    writeFees(level: Level, after: number, address: number): void {
      const [{ fees }, { features }, cells] = [pathAt(level, after), rules().instance, memory()];
      for (let at = 0; at < features.length; at++) {
        cells[(address >>> 3) + at] = prices.priced(fees[features[at].spec.column]);
      }
    },
    splitBound(level: Level, address: number, base: number): number {
      const [{ loss, limits }, tally] = [rules(), tallyAt(address)];
      const fees = prices.priced(pathAt(level).leastFee) * rules().tallies.massOf(tally);
      // A leaf that breaks a constraint may need splits that change no label.
      const least = isChecked(rules()) ? 0 : (loss.leastAfterSplit?.(tally, limits.minLeaf) ?? 0);
      return prices.splitCost + fees + (least > 0 ? Math.max(0, prices.priced(least) + base) : 0);
    },
  };
}

/** Tells the kernel what each row adds to a tally. Twins add nothing. */
export function loadShares(
  kernel: Kernel,
  { terms }: Rules,
  { floors, twins }: Payoffs,
  prices: Prices,
): void {
  const { targets, masses, counts } = terms;
  masses.forEach((mass, row) => {
    const total = targets?.sums[row] ?? 0;
    const base = targets ? explained(targets, total, mass) : -prices.priced(floors[row]);
    kernel.setShare(row, mass, counts[row], total, base);
  });
  for (const at of twins.keys()) kernel.setShare(masses.length + at, 0, 0, 0, 0);
}
