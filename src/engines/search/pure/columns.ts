import { rankOf } from "../../../data/dataset.js";

/** A feature's ranks, or the labels, on some rows, numbered anew without gaps. */
export interface Column {
  /** The values that occur, ascending. */
  readonly held: Int32Array;
  /** Per row, a position in `held`. */
  readonly codes: Int32Array;
}

export function columnOf(values: ArrayLike<number>, rows: readonly number[]): Column {
  const codes = new Int32Array(rows.length);
  for (let at = 0; at < rows.length; at++) codes[at] = values[rows[at]];
  const held = Int32Array.from(new Set(codes)).sort();
  for (let at = 0; at < rows.length; at++) codes[at] = rankOf(held, codes[at]);
  return { held, codes };
}

/**
 * The rows' positions, those nearest the middle of every column first. Few tests part such rows
 * from the rest, so witnesses made of them apply again and again.
 */
export function centralFirst(columns: readonly Column[], rowCount: number): number[] {
  const centrality = new Float64Array(rowCount);
  for (const { held, codes } of columns) {
    const counts = new Float64Array(held.length);
    for (let at = 0; at < rowCount; at++) counts[codes[at]]++;
    let below = 0;
    const scores = counts.map((count) => {
      const atLeast = rowCount - below;
      below += count;
      return Math.log(below * atLeast);
    });
    for (let at = 0; at < rowCount; at++) centrality[at] += scores[codes[at]];
  }
  return Array.from(centrality.keys()).sort((a, b) => centrality[b] - centrality[a]);
}
