/** The splits of a full tree. */
export const fullSplits = (depth: number): number => (depth < 31 ? (1 << depth) - 1 : Infinity);

/** How many splits each side of a root may have. */
export type Division = readonly [yesSplits: number, noSplits: number];

/** The ways to share out `splits` below a root whose sides have `depth`, the most even first. */
export function divisions(depth: number, splits: number): Division[] {
  const most = fullSplits(depth);
  if (splits > 2 * most || splits === Infinity) return [[Infinity, Infinity]];
  const shares: Division[] = [];
  for (let more = Math.ceil((splits - 1) / 2); more <= Math.min(most, splits - 1); more++) {
    const fewer = splits - 1 - more;
    shares.push([fewer, more]);
    if (fewer < more) shares.push([more, fewer]);
  }
  return shares;
}
