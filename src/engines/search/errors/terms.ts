import type { Path } from "../../../problem/constraints/paths.js";
import { squareFactor } from "../../../problem/objectives/squared.js";
import type { Rules } from "../../../problem/terms/rules.js";
import type { Tally } from "../../../problem/terms/tally.js";
import type { Level } from "./kernel.js";
import type { Solver } from "./solver.js";

/** As `Loss` in kernels/errors/terms.ts. */
const [LINEAR, SQUARED, HOSTED] = [0, 1, 2];

/** Whether anything counts that bounds along a feature must leave out. */
export const isChecked = ({ constraints, loss }: Rules): boolean =>
  constraints.length > 0 || loss.prior !== undefined;

/** Whether the relaxed problem, which has the loss alone, is an easier one at the end of the path. */
export const isConstrained = (rules: Rules, path = rules.paths.root): boolean =>
  !path.isFree || rules.limits.minLeaf > 1 || isChecked(rules);

/** With these, the kernel calls none of the functions, but WebAssembly wants them all the same. */
const PLAIN = { loss: LINEAR, minLeaf: 0, hasFees: 0, hasPrior: 0, hasChecks: 0, slack: 0 };
const NO_TALLIES = { tallyClasses: 0, countsAt: 0, squareFactor: 0 };
const UNCALLED = "leafLoss checkedLeaf allowsSplit allowsRows prior enterPath writeFees splitBound";
const STUBS = Object.fromEntries(UNCALLED.split(" ").map((name) => [name, () => NaN]));

/** What kernels/errors/terms.ts and tally.ts declare. */
export function termImports(solver: Solver): object {
  const { rules, prices } = solver;
  if (!rules) return { ...PLAIN, ...NO_TALLIES, ...STUBS };
  const { loss, limits, terms, instance, tallies, paths, task } = rules;
  const columns = instance.features.map(({ spec }) => spec.column);
  const entered = new Map<Level, Path>();
  const pathAt = (level: Level, after = -1): Path => {
    const path = entered.get(level) ?? paths.root;
    return after < 0 ? path : paths.after(path, columns[after]);
  };
  const views = new Map<number, Tally>();
  const tallyAt = (address: number): Tally => {
    const known = views.get(address);
    if (known?.length) return known;
    const tally = solver.wasm.cells.subarray(address >>> 3, (address >>> 3) + tallies.width);
    views.set(address, tally);
    return tally;
  };
  const leaf = (cost: number): number =>
    prices.priced(prices.leastLeaf ? Math.max(0, cost - prices.leastLeaf) : cost);
  return {
    loss: terms.targets ? SQUARED : loss.nonlinear ? HOSTED : LINEAR,
    minLeaf: limits.minLeaf,
    hasFees: Number(!paths.root.isFree),
    hasPrior: Number(loss.prior !== undefined),
    hasChecks: Number(rules.constraints.length > 0),
    slack: prices.priced((loss.nonlinear?.noise ?? 0) * (task.maxSplits + 1)),
    tallyClasses: tallies.classCount,
    countsAt: tallies.countsAt,
    squareFactor: terms.targets ? squareFactor(terms.targets) : 0,
    leafLoss: (tally: number) => leaf(rules.relaxedCost(tallyAt(tally))),
    checkedLeaf: (tally: number) => leaf(rules.leafCost(tallyAt(tally))),
    allowsSplit: (yes: number, no: number) => rules.allowsSplit(tallyAt(yes), tallyAt(no)),
    allowsRows: (tally: number) => rules.allowsRows(tallyAt(tally)),
    prior: (level: Level, below: number, tests: number, splits: number) =>
      prices.priced(loss.prior?.(pathAt(level).depth + below, tests, !!splits) ?? 0),
    enterPath(level: Level, parent: Level, feature: number): number {
      const path = pathAt(parent, feature);
      entered.set(level, path);
      return isConstrained(rules, path) ? path.id : 0;
    },
    writeFees(level: Level, after: number, address: number): void {
      const [{ fees }, { cells }] = [pathAt(level, after), solver.wasm];
      for (let at = 0; at < columns.length; at++) {
        cells[(address >>> 3) + at] = prices.priced(fees[columns[at]]);
      }
    },
    splitBound(level: Level, address: number, base: number): number {
      const tally = tallyAt(address);
      const fees = prices.priced(pathAt(level).leastFee) * tallies.massOf(tally);
      // A leaf that breaks a constraint may need splits that change no label.
      const least = isChecked(rules) ? 0 : (loss.leastAfterSplit?.(tally, limits.minLeaf) ?? 0);
      return prices.splitCost + fees + (least > 0 ? Math.max(0, prices.priced(least) + base) : 0);
    },
  };
}
