const TOLERANCE = 1e-5;
const FLATTEST = 1e-12;

/**
 * A weighted SVM's dual, by sequential minimal optimisation with second-order choice of pairs
 * (Fan, Chen and Lin 2005). It resumes from its last solution when the caps change.
 */
export class DualSolver {
  /** Per row, its multiplier times its sign. They add up to 0. */
  readonly amounts: Float64Array;
  /** Per row, its score without the offset. */
  readonly scores: Float64Array;

  /** Row `r` lies at point `points[r]`, and `gram` holds the scaled kernel between points. */
  constructor(
    private readonly gram: readonly Float64Array[],
    private readonly points: Int32Array,
    private readonly signs: Int32Array,
    private readonly checkpoint: () => void,
  ) {
    this.amounts = new Float64Array(signs.length);
    this.scores = new Float64Array(signs.length);
  }

  /** The regularisation term of the primal. */
  get penalty(): number {
    return this.amounts.reduce((total, amount, row) => total + amount * this.scores[row], 0) / 2;
  }

  /** Returns the dual's value, where no row's multiplier passes its cap. */
  maximise(caps: Float64Array): number {
    const { amounts, scores, signs } = this;
    const shrink = amounts.reduce(
      (least, amount, row) => (amount ? Math.min(least, caps[row] / Math.abs(amount)) : least),
      1,
    );
    for (let row = 0; row < amounts.length; row++) {
      amounts[row] *= shrink;
      scores[row] *= shrink;
    }
    const highs = caps.map((cap, row) => (signs[row] > 0 ? cap : 0));
    const lows = highs.map((high, row) => high - caps[row]);
    const mostSteps = 1e5 + 200 * amounts.length;
    for (let step = 0; step < mostSteps && this.improve(lows, highs); step++) {
      if (step % 64 === 0) this.checkpoint();
    }
    return amounts.reduce((total, amount) => total + Math.abs(amount), 0) - this.penalty;
  }

  /** Moves an amount from one row to another, unless no pair gains. */
  private improve(lows: Float64Array, highs: Float64Array): boolean {
    const { amounts, scores, signs, gram, points } = this;
    let [up, steepest] = [-1, -Infinity];
    for (let row = 0; row < amounts.length; row++) {
      if (amounts[row] >= highs[row] || signs[row] - scores[row] <= steepest) continue;
      up = row;
      steepest = signs[row] - scores[row];
    }
    if (up < 0) return false;
    const toUp = gram[points[up]];
    let [down, bestGain, move] = [-1, 0, 0];
    for (let row = 0; row < amounts.length; row++) {
      const slope = steepest - (signs[row] - scores[row]);
      if (amounts[row] <= lows[row] || slope < TOLERANCE) continue;
      const point = points[row];
      const curvature = Math.max(FLATTEST, toUp[points[up]] + gram[point][point] - 2 * toUp[point]);
      if ((slope * slope) / curvature <= bestGain) continue;
      down = row;
      bestGain = (slope * slope) / curvature;
      move = slope / curvature;
    }
    if (down < 0) return false;
    const [upRoom, downRoom] = [highs[up] - amounts[up], amounts[down] - lows[down]];
    move = Math.min(move, upRoom, downRoom);
    amounts[up] = move === upRoom ? highs[up] : amounts[up] + move;
    amounts[down] = move === downRoom ? lows[down] : amounts[down] - move;
    const toDown = gram[points[down]];
    for (let row = 0; row < scores.length; row++)
      scores[row] += move * (toUp[points[row]] - toDown[points[row]]);
    return true;
  }
}
