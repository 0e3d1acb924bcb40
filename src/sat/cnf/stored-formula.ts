import { holds, type Lit, type Values } from "./literal.js";
import { ClauseList, type ClauseSink } from "./sink.js";

/** A formula at one moment. The arrays are those of `ClauseList.flat`. */
export interface Snapshot {
  readonly variables: number;
  readonly hard: Int32Array;
  readonly soft: Int32Array;
  /** Per soft clause. It may have further entries. */
  readonly weights: readonly number[];
}

/** Keeps clauses as they come, at four bytes a literal. */
export class StoredFormula implements ClauseSink {
  readonly hardClauses = new ClauseList();
  private readonly softClauses = new ClauseList();
  private readonly weights: number[] = [];

  add(clause: readonly Lit[]): void {
    this.hardClauses.add(clause);
  }

  soft(clause: readonly Lit[], weight: number): void {
    this.softClauses.add(clause);
    this.weights.push(weight);
  }

  /** Nothing is copied, and later clauses do not change it. */
  snapshot(variables: number): Snapshot {
    const { hardClauses, softClauses, weights } = this;
    return { variables, hard: hardClauses.flat, soft: softClauses.flat, weights };
  }
}

/** The positions of the clauses that `values` falsifies. */
export function falsified(flat: Int32Array, values: Values): number[] {
  const positions: number[] = [];
  let [position, satisfied] = [0, false];
  for (let at = 0; at < flat.length; at++) {
    if (flat[at] !== 0) satisfied ||= holds(values, flat[at] as Lit);
    else {
      if (!satisfied) positions.push(position);
      position++;
      satisfied = false;
    }
  }
  return positions;
}

export const costOf = ({ soft, weights }: Snapshot, values: Values): number =>
  falsified(soft, values).reduce((total, position) => total + weights[position], 0);
