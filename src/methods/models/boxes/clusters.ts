import { indexOfMax, sum } from "../../../support/numbers.js";
import type { Random } from "../../../support/random.js";

const MOST_ROUNDS = 50;

const squaredDistance = (a: ArrayLike<number>, b: ArrayLike<number>): number => {
  let total = 0;
  for (let at = 0; at < a.length; at++) total += (a[at] - b[at]) ** 2;
  return total;
};

/** Weighted k-means from k-means++ seeds. Returns the members of each cluster that has any. */
export function kMeans(
  vectors: readonly (readonly number[])[],
  masses: readonly number[],
  count: number,
  random: Random,
): number[][] {
  let centres: (readonly number[])[] = [];
  const distances = vectors.map(() => 1);
  while (centres.length < count && distances.some((distance) => distance > 0)) {
    // The largest of these keys falls on each vector in proportion to its mass times distance.
    const drawn = indexOfMax(distances.map((each, at) => Math.log(random()) / (each * masses[at])));
    centres.push(vectors[drawn]);
    vectors.forEach((vector, at) => {
      const distance = squaredDistance(vector, vectors[drawn]);
      distances[at] = centres.length === 1 ? distance : Math.min(distances[at], distance);
    });
  }

  let clusters: number[][] = [];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const members = centres.map((): number[] => []);
    vectors.forEach((vector, at) => {
      members[indexOfMax(centres.map((centre) => -squaredDistance(vector, centre)))].push(at);
    });
    clusters = members.filter((cluster) => cluster.length > 0);
    const moved = clusters.map((cluster) => {
      const mass = sum(cluster.map((at) => masses[at]));
      return vectors[0].map(
        (_, axis) => sum(cluster.map((at) => masses[at] * vectors[at][axis])) / mass,
      );
    });
    if (moved.every((centre, at) => squaredDistance(centre, centres[at]) === 0)) break;
    centres = moved;
  }
  return clusters;
}
