import { range } from "../../../support/numbers.js";
import type { Random } from "../../../support/random.js";

/** Each row holds one unit's weights, and then its bias. */
export type Matrix = number[][];

/** Computes `weights · (input × σ(gate · context))`. */
export interface GatedLayer {
  readonly gate: Matrix;
  readonly weights: Matrix;
}

/** Layers with tanh between them, down to one number. A gradient has the same shape. */
export type Network = readonly GatedLayer[];

/** Per layer, how far the context opens each input. */
export type Gates = readonly (readonly number[])[];

export const sigmoid = (x: number): number => 1 / (1 + Math.exp(-x));

/** `widths` starts with the inputs. The output starts near zero, so no choice is favoured. */
export function randomNetwork(widths: readonly number[], context: number, random: Random): Network {
  const matrix = (rows: number, columns: number, scale: number): Matrix =>
    range(rows).map(() => [
      ...range(columns).map(() => (scale * (2 * random() - 1)) / Math.sqrt(columns)),
      0,
    ]);
  return widths.map((width, at) => ({
    gate: matrix(width, context, 1),
    weights: at + 1 < widths.length ? matrix(widths[at + 1], width, 3) : matrix(1, width, 0.1),
  }));
}

/** Every row of every matrix, in a fixed order: the parameters, to read or to change. */
export const rowsOf = (network: Network): number[][] =>
  network.flatMap(({ gate, weights }) => [...gate, ...weights]);

export function zeroed(network: Network): Network {
  const zeros = (matrix: Matrix): Matrix => matrix.map((row) => row.map(() => 0));
  return network.map(({ gate, weights }) => ({ gate: zeros(gate), weights: zeros(weights) }));
}

function affine(row: readonly number[], input: readonly number[]): number {
  let total = row[input.length];
  for (let at = 0; at < input.length; at++) total += row[at] * input[at];
  return total;
}

/** The gates depend on the context alone, so all candidates of one decision share them. */
export const gatesOf = (network: Network, context: readonly number[]): Gates =>
  network.map(({ gate }) => gate.map((row) => sigmoid(affine(row, context))));

/** Each layer's input, and last the output. */
function activations(
  network: Network,
  gates: Gates,
  input: readonly number[],
): (readonly number[])[] {
  const values = [input];
  network.forEach(({ weights }, layer) => {
    const gated = values[layer].map((value, at) => value * gates[layer][at]);
    const sums = weights.map((row) => affine(row, gated));
    values.push(layer + 1 < network.length ? sums.map(Math.tanh) : sums);
  });
  return values;
}

export const outputOf = (network: Network, gates: Gates, input: readonly number[]): number =>
  activations(network, gates, input)[network.length][0];

/** Adds to `gradient` that of the sum of each input's output times its slope. */
export function backpropagate(
  network: Network,
  context: readonly number[],
  inputs: readonly (readonly number[])[],
  outputSlopes: readonly number[],
  gradient: Network,
): void {
  const gates = gatesOf(network, context);
  const gateSlopes = gates.map((layer) => layer.map(() => 0));
  inputs.forEach((input, index) => {
    const values = activations(network, gates, input);
    let slopes = [outputSlopes[index]];
    for (let layer = network.length - 1; layer >= 0; layer--) {
      const gated = values[layer].map((value, at) => value * gates[layer][at]);
      addOuterProduct(gradient[layer].weights, slopes, gated);
      const above = slopes;
      slopes = values[layer].map((value, at) => {
        const slope = network[layer].weights.reduce(
          (total, row, unit) => total + row[at] * above[unit],
          0,
        );
        const gate = gates[layer][at];
        gateSlopes[layer][at] += slope * value * gate * (1 - gate);
        return slope * gate * (1 - value * value);
      });
    }
  });
  for (const [layer, slopes] of gateSlopes.entries()) {
    addOuterProduct(gradient[layer].gate, slopes, context);
  }
}

function addOuterProduct(
  matrix: Matrix,
  slopes: readonly number[],
  input: readonly number[],
): void {
  matrix.forEach((row, unit) => {
    for (let at = 0; at < input.length; at++) row[at] += slopes[unit] * input[at];
    row[input.length] += slopes[unit];
  });
}
