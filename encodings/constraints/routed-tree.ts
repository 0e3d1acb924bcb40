import type { Rules } from "../../src/problem/terms/rules.js";
import type { Formula } from "../../src/sat/cnf/formula.js";
import { FALSE, type Lit, not, TRUE } from "../../src/sat/cnf/literal.js";
import type { Question } from "../encoding.js";
import type { Slot } from "../ordered/skeleton.js";
import { TreeVariables } from "../ordered/tree-variables.js";

/** The variables of a tree, with literals for where each row goes, made as they are asked for. */
export class RoutedTree {
  readonly variables: TreeVariables;
  readonly slots: readonly Slot[];
  private readonly parents = new Map<Slot, Slot>();
  private readonly reachesOfPoint: Lit[][] = [];
  private readonly wrongs: Lit[] = [];
  private readonly testing = new Map<string, Lit>();

  constructor(
    readonly formula: Formula,
    question: Question,
    readonly rules: Rules,
  ) {
    // Padding a path with idle tests would be charged for, so leaves must be able to come early.
    this.variables = new TreeVariables(formula, question, true);
    this.slots = this.variables.skeleton.slots;
    this.variables.labelEveryLeaf();
    for (const slot of this.slots) {
      for (const child of slot.children ?? []) this.parents.set(child, slot);
    }
  }

  /** Whether the tree has a node in the slot. */
  holdsNode(slot: Slot): Lit {
    const parent = this.parents.get(slot);
    return parent ? this.variables.splits(parent) : TRUE;
  }

  /** The slot and those above it. */
  pathTo(slot: Slot): Slot[] {
    const parent = this.parents.get(slot);
    return parent ? [...this.pathTo(parent), slot] : [slot];
  }

  /** Per slot id, true exactly if the row gets there. */
  reaches(row: number): Lit[] {
    const { points, features } = this.rules.instance;
    this.reachesOfPoint[points[row]] ??= this.variables.route((at) => features[at].ranks[row], row);
    return this.reachesOfPoint[points[row]];
  }

  /** True if the row is misclassified. Constantly false where no error is allowed. */
  wrong(row: number): Lit {
    const { instance, limits } = this.rules;
    this.wrongs[row] ??= this.formula.inFamily("a row's leaf has its label", undefined, () =>
      this.missing(
        this.reaches(row),
        [instance.labels[row]],
        limits.errors === 0 ? FALSE : this.formula.fresh("wrong", row),
      ),
    );
    return this.wrongs[row];
  }

  /** Forces and returns `flag` if a point that `reaches` these slots gets none of the labels. */
  missing(reaches: readonly Lit[], labels: readonly number[], flag = this.formula.fresh()): Lit {
    const { formula, variables } = this;
    for (const slot of this.slots) {
      const labelled = labels.map((label) => variables.labels(slot, label));
      formula.add([not(reaches[slot.id]), variables.splits(slot), ...labelled, flag]);
    }
    return flag;
  }

  /** True if the slot tests one of the columns. */
  testsColumns(slot: Slot, columns: readonly number[]): Lit {
    const key = `${slot.id}:${columns}`;
    const known = this.testing.get(key);
    if (known) return known;
    const flag = this.formula.fresh();
    this.rules.instance.features.forEach(({ spec }, feature) => {
      if (!columns.includes(spec.column)) return;
      this.formula.add([not(this.variables.tests(slot, feature)), flag]);
    });
    this.testing.set(key, flag);
    return flag;
  }
}
