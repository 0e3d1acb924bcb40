import { ARRAY, checkArgument } from "../../support/arguments.js";
import { FORMULA, type Formula } from "./formula.js";
import { FALSE, type Lit, not, TRUE } from "./literal.js";
import { BOUND } from "./weighted-sum.js";

interface Node {
  readonly inputCount: number;
  /** `outputs[k]` is forced true when at least `k` inputs are. It grows on demand. */
  readonly outputs: Lit[];
  readonly children?: readonly [Node, Node];
}

/**
 * Counts true literals in unary (Bailleux and Boufkhad 2003). Both the inputs and the bound can
 * grow later, and only the clauses that a bound needs are written (Martins et al. 2014).
 */
export class Totalizer {
  private root: Node = { inputCount: 0, outputs: [TRUE] };

  constructor(
    private readonly formula: Formula,
    inputs: readonly Lit[] = [],
  ) {
    checkArgument("Totalizer", "formula", formula, FORMULA);
    this.add(inputs);
  }

  /** Outputs that were handed out before keep counting the earlier inputs only. */
  add(inputs: readonly Lit[]): void {
    checkArgument("Totalizer", "inputs", inputs, ARRAY);
    if (inputs.length === 0) return;
    const added = treeOver(inputs);
    this.root = this.root.inputCount === 0 ? added : join(this.root, added);
  }

  /** A literal that is true whenever more than `bound` inputs are. Deny it to bound the count. */
  exceeds(bound: number): Lit {
    checkArgument("totalizer.exceeds", "bound", bound, BOUND);
    if (bound < 0) return TRUE;
    if (bound >= this.root.inputCount) return FALSE;
    const count = Math.floor(bound) + 1;
    this.countUpTo(this.root, count);
    return this.root.outputs[count];
  }

  private countUpTo(node: Node, wanted: number): void {
    const limit = Math.min(wanted, node.inputCount);
    if (!node.children || node.outputs.length > limit) return;
    const [left, right] = node.children;
    this.countUpTo(left, limit);
    this.countUpTo(right, limit);
    for (let count = node.outputs.length; count <= limit; count++) {
      const output = this.formula.fresh("partial count");
      node.outputs.push(output);
      const most = Math.min(count, left.inputCount);
      for (let share = Math.max(0, count - right.inputCount); share <= most; share++) {
        this.formula.add([not(left.outputs[share]), not(right.outputs[count - share]), output]);
      }
    }
  }
}

const join = (left: Node, right: Node): Node => ({
  inputCount: left.inputCount + right.inputCount,
  outputs: [TRUE],
  children: [left, right],
});

function treeOver(inputs: readonly Lit[]): Node {
  if (inputs.length === 1) return { inputCount: 1, outputs: [TRUE, inputs[0]] };
  const half = inputs.length >> 1;
  return join(treeOver(inputs.slice(0, half)), treeOver(inputs.slice(half)));
}
