import type { Formula } from "../../../sat/cnf/formula.js";
import { FALSE, type Lit, not, TRUE } from "../../../sat/cnf/literal.js";
import { range } from "../../../support/numbers.js";
import type { ListForm } from "../lists/problem.js";
import type { Points } from "../lists/task.js";
import { type Bounds, drawingOf, gainsOf } from "./bounds.js";

/**
 * Exact Boxes without a margin. An optimal box can be shrunk until its faces touch the positive
 * points it holds, so a face needs a variable only at the ranks of positive points.
 */
export const form: ListForm = {
  estimateLiterals: ({ points }, positions) =>
    8 * positions * points.count * points.features.length,

  *encode(formula, { points, price }, positions) {
    const gains = gainsOf(points);
    formula.family("each box has two faces a feature");
    formula.describe("used", "box");
    formula.describe("holds", "box", "point");
    formula.describe("excluded", "point");
    const used = formula.grid("used", positions);
    const holds = formula.grid("holds", positions, points.count);
    const faces: Faces[][] = [];
    for (let box = 0; box < positions; box++) {
      yield;
      faces.push(points.features.map((_, feature) => facesAlong(formula, points, gains, feature)));
      if (box > 0) formula.add([not(used.at(box)), used.at(box - 1)]);
      formula.soft([not(used.at(box))], price);
    }

    formula.family("a box holds the rows between its faces");
    for (let point = 0; point < points.count; point++) {
      yield;
      const excluded = gains[point] < 0 ? formula.fresh("excluded", point) : FALSE;
      for (let box = 0; box < positions; box++) {
        const outside = faces[box].flatMap(({ below, above }, feature) => {
          const rank = points.features[feature].ranks[point];
          return [below[rank], above[rank]];
        });
        const inside = holds.at(box, point);
        if (gains[point] < 0) formula.add([not(excluded), not(used.at(box)), ...outside]);
        if (gains[point] <= 0) formula.add([not(inside)]);
        else
          for (const lit of [not(used.at(box)), ...outside]) formula.add([not(inside), not(lit)]);
      }
      const covered = range(positions).map((box) => holds.at(box, point));
      formula.soft(gains[point] < 0 ? [excluded] : covered, Math.abs(gains[point]));
    }
  },

  /** Each box is the bounding box of the positive points that it holds. */
  decode(model, { points }) {
    const [positions] = model.names.grid("used").shape;
    const boxes = range(positions).flatMap((box): Bounds[] => {
      const held = range(points.count).filter((point) => model.get("holds", box, point));
      const spans = points.features.map(({ ranks }) =>
        Int32Array.from(held, (at) => ranks[at]).sort(),
      );
      if (held.length === 0) return [];
      return [
        { low: spans.map((span) => span[0]), high: spans.map((span) => span[held.length - 1]) },
      ];
    });
    return drawingOf(points, boxes);
  },
};

/** Per rank, whether it lies below the box, and whether above. */
interface Faces {
  readonly below: Lit[];
  readonly above: Lit[];
}

function facesAlong(formula: Formula, points: Points, gains: Float64Array, feature: number): Faces {
  const { ranks, rankCount } = points.features[feature];
  const positiveRanks = new Set<number>();
  gains.forEach((gain, point) => {
    if (gain > 0) positiveRanks.add(ranks[point]);
  });
  // Going inwards, a rank is cut off whenever the last positive rank was; before the first, always.
  const chain = (inwards: number[]): Lit[] => {
    let cutOff = TRUE;
    return inwards.map((rank) => {
      if (!positiveRanks.has(rank)) return cutOff;
      const next = formula.fresh();
      formula.add([not(next), cutOff]);
      cutOff = next;
      return next;
    });
  };
  return { below: chain(range(rankCount)), above: chain(range(rankCount).reverse()).reverse() };
}
