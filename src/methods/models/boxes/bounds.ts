import type { Points, RankList } from "../lists/task.js";

export const [NEGATIVE, POSITIVE] = [0, 1];

/** Per feature, the first and last rank inside a box. */
export interface Bounds {
  readonly low: number[];
  readonly high: number[];
}

export function drawingOf({ features }: Points, boxes: readonly Bounds[]): RankList {
  const rules = boxes
    .filter(({ low, high }) => low.every((rank, feature) => rank <= high[feature]))
    .map(({ low, high }) => ({
      label: POSITIVE,
      literals: features.flatMap(({ rankCount }, feature) => [
        ...(low[feature] > 0 ? [{ feature, cut: low[feature] - 1, holds: false }] : []),
        ...(high[feature] < rankCount - 1 ? [{ feature, cut: high[feature], holds: true }] : []),
      ]),
    }));
  return { rules, fallback: NEGATIVE };
}

export function boundsOf({ features }: Points, { rules }: RankList): Bounds[] {
  return rules.map(({ literals }) => {
    const low = features.map(() => 0);
    const high = features.map(({ rankCount }) => rankCount - 1);
    for (const { feature, cut, holds } of literals) {
      if (holds) high[feature] = cut;
      else low[feature] = cut + 1;
    }
    return { low, high };
  });
}

/** Per point, what covering it saves. */
export const gainsOf = ({ regrets }: Points): Float64Array =>
  regrets[NEGATIVE].map((regret, point) => regret - regrets[POSITIVE][point]);
