// Fast Boxes (Goh 2018, section 2.3.2): cluster the positives, then place each face on its own.
import { range } from "../../../support/numbers.js";
import type { Random } from "../../../support/random.js";
import { type Bounds, NEGATIVE, POSITIVE } from "./bounds.js";
import { kMeans } from "./clusters.js";

/** Rows in a space scaled to [-1, 1]. */
export interface Cloud {
  readonly labels: Int32Array;
  readonly masses: Float64Array;
  /** Row `r` lies at `places[ranks[r]]`. */
  readonly axes: readonly { readonly ranks: ArrayLike<number>; readonly places: Float64Array }[];
}

/** The exponential losses on one face: of the cluster's own rows, and of all others. */
export interface Face {
  /** -1 for a lower face, 1 for an upper one. */
  readonly side: number;
  readonly start: number;
  readonly own: number;
  readonly others: number;
}

/** Below this loss nothing pushes on a face, and it is removed. */
const NEGLIGIBLE = 1e-12;

/** Per cluster of positives and per axis, the lower and upper face of its bounding box. */
export function clusterFaces(cloud: Cloud, count: number, random: Random): Face[][][] {
  const { labels, masses, axes } = cloud;
  const positives = range(labels.length).filter((row) => labels[row] === POSITIVE);
  const vectors = positives.map((row) => axes.map(({ ranks, places }) => places[ranks[row]]));
  const clusters = kMeans(
    vectors,
    positives.map((row) => masses[row]),
    count,
    random,
  );
  return clusters.map((cluster) =>
    facesOf(
      cloud,
      cluster.map((at) => positives[at]),
    ),
  );
}

function facesOf({ masses, axes }: Cloud, members: readonly number[]): Face[][] {
  const isMember = new Set(members);
  const spans = axes.map(({ ranks, places }) => {
    const along = Float64Array.from(members, (row) => places[ranks[row]]).sort();
    return [along[0], along[along.length - 1]];
  });
  const beyond = (axis: number, row: number): number => {
    const place = axes[axis].places[axes[axis].ranks[row]];
    return Math.max(0, spans[axis][0] - place, place - spans[axis][1]);
  };
  const distances = masses.map((_, row) =>
    spans.reduce((total, _, axis) => total + beyond(axis, row), 0),
  );

  return axes.map(({ ranks, places }, axis) =>
    spans[axis].map((start, end) => {
      const side = 2 * end - 1;
      const halfWidth = (spans[axis][1] - spans[axis][0]) / 2;
      let [own, others] = [0, 0];
      masses.forEach((mass, row) => {
        const outwards = side * (places[ranks[row]] - start);
        if (outwards < 0 && (distances[row] > 0 || outwards < -halfWidth - NEGLIGIBLE)) return;
        // Rows off to the side count less; the thesis prints the opposite sign.
        const sideways = distances[row] - beyond(axis, row);
        if (isMember.has(row)) own += mass * Math.exp(outwards - 1);
        else others += mass * Math.exp(1 - outwards - sideways);
      });
      return { side, start, own, others };
    }),
  );
}

/** Where the face's exponential loss, less `expansion` per unit outwards, is least. */
export function placeFace(
  { side, start, own, others }: Face,
  negativeWeight: number,
  expansion: number,
): number {
  if (others < NEGLIGIBLE) return side * Infinity;
  const root = Math.sqrt(expansion ** 2 + 4 * negativeWeight * own * others);
  return start + side * (1 + Math.log((expansion + root) / (2 * negativeWeight * others)));
}

/** Places the faces, then moves each outwards to just short of the next negative row. */
export function expandedBox(
  { labels, axes }: Cloud,
  faces: readonly (readonly Face[])[],
  negativeWeight: number,
  expansion: number,
): Bounds {
  const box: Bounds = { low: axes.map(() => 0), high: axes.map(({ places }) => places.length - 1) };
  axes.forEach(({ ranks, places }, axis) => {
    const [lower, upper] = faces[axis];
    const from = Math.min(lower.start, placeFace(lower, negativeWeight, expansion));
    const to = Math.max(upper.start, placeFace(upper, negativeWeight, expansion));
    labels.forEach((label, row) => {
      if (label !== NEGATIVE) return;
      const rank = ranks[row];
      if (places[rank] < from) box.low[axis] = Math.max(box.low[axis], rank + 1);
      if (places[rank] > to) box.high[axis] = Math.min(box.high[axis], rank - 1);
    });
  });
  return box;
}
