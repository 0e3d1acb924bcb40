import { type Network, rowsOf, zeroed } from "../../engines/search/order/network.js";

const MEAN_DECAY = 0.9;
const SQUARE_DECAY = 0.999;
const WEIGHT_DECAY = 0.01;

/** AdamW (Loshchilov and Hutter, 2019). It changes the network in place. */
export class Adam {
  private readonly means: number[][];
  private readonly squares: number[][];
  private steps = 0;

  constructor(
    private readonly network: Network,
    private readonly rate: number,
  ) {
    this.means = rowsOf(zeroed(network));
    this.squares = rowsOf(zeroed(network));
  }

  descend(gradient: Network): void {
    this.steps++;
    const slopes = rowsOf(gradient);
    rowsOf(this.network).forEach((weights, row) => {
      const [means, squares] = [this.means[row], this.squares[row]];
      slopes[row].forEach((slope, at) => {
        means[at] += (1 - MEAN_DECAY) * (slope - means[at]);
        squares[at] += (1 - SQUARE_DECAY) * (slope ** 2 - squares[at]);
        const mean = means[at] / (1 - MEAN_DECAY ** this.steps);
        const spread = Math.sqrt(squares[at] / (1 - SQUARE_DECAY ** this.steps));
        weights[at] -= this.rate * (mean / (spread + 1e-8) + WEIGHT_DECAY * weights[at]);
      });
    });
  }
}
