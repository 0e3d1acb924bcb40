import { sum } from "../../support/numbers.js";
import type { Task } from "../task.js";
import type { Terms } from "../terms/terms.js";

/** What the tests above a node mean for those below it. */
export interface Path {
  /** From 1. Paths with equal numbers allow the same subtrees, at the same cost. */
  readonly id: number;
  /** Whether every test below is allowed and costs nothing, however the path goes on. */
  readonly isFree: boolean;
  /** Per column, the fee per unit of mass for testing it next; infinite if that is not allowed. */
  readonly fees: Float64Array;
  readonly leastFee: number;
  /** These three are tracked only where they matter. */
  readonly depth: number;
  readonly paid: readonly number[];
  readonly tested: readonly number[];
  readonly next: (Path | undefined)[];
}

const MOST_CELLS = 1 << 21;

const ascending = (values: Iterable<number>): number[] => [...values].sort((a, b) => a - b);

/** The paths of a task, each worked out once. Without fees and the like there is only one. */
export class Paths {
  readonly root: Path;
  private readonly columns: readonly number[];
  /** Per column, the positions of its charges. */
  private readonly chargesOn: number[][];
  private readonly known = new Map<string, Path>();
  private lastId = 0;

  constructor(
    { instance }: Task,
    private readonly terms: Terms,
    private readonly tracksDepth: boolean,
  ) {
    this.columns = ascending(new Set(instance.features.map(({ spec }) => spec.column)));
    this.chargesOn = Array.from({ length: (this.columns.at(-1) ?? -1) + 1 }, () => []);
    terms.charges.forEach(({ columns }, charge) => {
      for (const column of new Set(columns)) this.chargesOn[column]?.push(charge);
    });
    this.root = this.pathOf(0, [], []);
  }

  after(path: Path, column: number): Path {
    const known = path.next[column];
    if (known) return known;
    const counted = this.terms.limits.columnTests < Infinity;
    const next = this.pathOf(
      this.tracksDepth ? path.depth + 1 : 0,
      ascending(new Set([...path.paid, ...this.chargesOn[column]])),
      counted ? ascending([...path.tested, column]) : [],
    );
    path.next[column] = next;
    return next;
  }

  private pathOf(depth: number, paid: number[], tested: number[]): Path {
    const key = `${depth};${paid};${tested}`;
    const known = this.known.get(key);
    if (known) return known;
    if (this.known.size * (this.chargesOn.length + 32) > MOST_CELLS) this.forget();

    const { charges, charged, limits } = this.terms;
    const allowance = limits.pathCost - sum(paid.map((charge) => charges[charge].price));
    const fees = new Float64Array(this.chargesOn.length);
    let leastFee = Infinity;
    let isFree = !this.tracksDepth && limits.columnTests === Infinity;
    for (const column of this.columns) {
      let fee = 0;
      for (const charge of this.chargesOn[column]) {
        if (!paid.includes(charge)) fee += charges[charge].price;
      }
      const repeats = tested.lastIndexOf(column) - tested.indexOf(column) + 1;
      const usedUp = tested.includes(column) && repeats >= limits.columnTests;
      const barred = usedUp || fee > allowance || limits.forbidden.includes(column);
      fees[column] = barred ? Infinity : charged ? fee : 0;
      isFree &&= fee === 0 && !barred;
      leastFee = Math.min(leastFee, fees[column]);
    }
    const next = new Array<Path | undefined>(fees.length).fill(undefined);
    const path = { id: ++this.lastId, isFree, fees, leastFee, depth, paid, tested, next };
    this.known.set(key, path);
    return path;
  }

  private forget(): void {
    for (const path of [this.root, ...this.known.values()]) path.next.fill(undefined);
    this.known.clear();
  }
}
