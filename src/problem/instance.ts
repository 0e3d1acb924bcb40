import type { Dataset } from "../data/dataset.js";
import { type FeatureSpec, rankTable } from "../data/features.js";
import { InputError } from "../support/errors.js";

/** A chain of nested tests: the test at `cut` says yes to rows whose rank is at most `cut`. */
export interface Feature {
  readonly spec: FeatureSpec;
  /** Cuts run from 0 to `rankCount - 2`. A rank need not be held by any row. */
  readonly rankCount: number;
  readonly ranks: Int32Array | Uint8Array;
}

/** The data as engines see it: ranks in place of values, and equal rows merged. */
export interface Instance {
  readonly rowCount: number;
  readonly classCount: number;
  readonly features: readonly Feature[];
  readonly labels: Int32Array;
  /** Positive whole numbers: what it costs to misclassify the row. */
  readonly weights: Float64Array;
  /** Rows that no test tells apart share a point. Points count up from 0. */
  readonly points: Int32Array;
  readonly pointCount: number;
  /** Per row of the data set, the row it merged into, or -1 if it weighs nothing. */
  readonly mergedInto: Int32Array;
}

const MAX_CELLS = 2e9;

/** Merged rows keep the order of first appearance, which decoding files rely on. */
export function buildInstance(
  dataset: Dataset,
  specs: readonly FeatureSpec[],
  rowWeights: Float64Array,
  rowLabels: Int32Array = dataset.labels,
): Instance {
  if (specs.length * rowLabels.length > MAX_CELLS) {
    throw new InputError(
      `${dataset.source}: ${rowLabels.length} rows × ${specs.length} features is past the limit ` +
        `of ${MAX_CELLS}; leave out columns with many categories (--ignore)`,
    );
  }
  const tables = specs.map((spec) => rankTable(dataset, spec));
  const pointOfRow = groupEqualRows(columnViews(dataset, specs, tables), rowWeights);
  const classCount = dataset.classes.length;

  const mergedInto = new Int32Array(rowLabels.length).fill(-1);
  const lastAtPoint = new Int32Array(rowLabels.length).fill(-1);
  const earlierAtPoint = new Int32Array(rowLabels.length);
  const firstRows = new Int32Array(rowLabels.length);
  const weights = new Float64Array(rowLabels.length);
  let [rowCount, pointCount] = [0, 0];
  for (let row = 0; row < rowLabels.length; row++) {
    const point = pointOfRow[row];
    if (point < 0) continue;
    pointCount = Math.max(pointCount, point + 1);
    let merged = lastAtPoint[point];
    while (merged >= 0 && rowLabels[firstRows[merged]] !== rowLabels[row]) {
      merged = earlierAtPoint[merged];
    }
    if (merged < 0) {
      merged = rowCount++;
      firstRows[merged] = row;
      earlierAtPoint[merged] = lastAtPoint[point];
      lastAtPoint[point] = merged;
    }
    weights[merged] += rowWeights[row];
    mergedInto[row] = merged;
  }

  const originals = firstRows.subarray(0, rowCount);
  const codes = dataset.columns.map((column) => pick(column.codes, originals));
  return {
    rowCount,
    classCount,
    features: specs.map((spec, at) => featureOf(spec, tables[at], codes[spec.column])),
    labels: pick(rowLabels, originals),
    weights: rowCount < weights.length ? weights.slice(0, rowCount) : weights,
    points: pick(pointOfRow, originals),
    pointCount,
    mergedInto,
  };
}

type RankTable = ReturnType<typeof rankTable>;

function featureOf(
  spec: FeatureSpec,
  { rankCount, rankOfCode }: RankTable,
  codes: Int32Array,
): Feature {
  if (spec.kind === "everyThreshold") {
    return { spec, rankCount, ranks: rankCount <= 256 ? new Uint8Array(codes) : codes };
  }
  const ranks = rankCount <= 256 ? new Uint8Array(codes.length) : new Int32Array(codes.length);
  for (let row = 0; row < codes.length; row++) ranks[row] = rankOfCode[codes[row]];
  return { spec, rankCount, ranks };
}

function pick(values: Int32Array, rows: Int32Array): Int32Array {
  if (rows.length === values.length) return values;
  const picked = new Int32Array(rows.length);
  for (let at = 0; at < rows.length; at++) picked[at] = values[rows[at]];
  return picked;
}

/** A column as its features see it: codes that none of them tells apart share a group. */
interface ColumnView {
  readonly codes: Int32Array;
  readonly groupOfCode: Int32Array;
}

/** Rows are compared by column, since one column of categories can give thousands of features. */
function columnViews(
  { columns }: Dataset,
  specs: readonly FeatureSpec[],
  tables: readonly RankTable[],
): ColumnView[] {
  const groups = new Map<number, Int32Array>();
  specs.forEach(({ column }, at) => {
    const known = groups.get(column);
    groups.set(column, known ? subdivided(known, tables[at]) : tables[at].rankOfCode);
  });
  return [...groups].map(([at, groupOfCode]) => ({ codes: columns[at].codes, groupOfCode }));
}

/** Parts each group by the ranks of one more feature. */
function subdivided(groupOfCode: Int32Array, { rankCount, rankOfCode }: RankTable): Int32Array {
  const numbers = new Map<number, number>();
  return groupOfCode.map((group, code) => {
    // The code for missing ranks one past the end where no row holds it.
    const key = group * (rankCount + 1) + rankOfCode[code];
    if (!numbers.has(key)) numbers.set(key, numbers.size);
    return numbers.get(key) as number;
  });
}

/** Numbers the distinct rows through an open-addressing table; -1 for weightless rows. */
function groupEqualRows(views: readonly ColumnView[], weights: Float64Array): Int32Array {
  const hashes = new Int32Array(weights.length);
  for (const view of views) mixInto(hashes, view);
  const equal = (a: number, b: number): boolean =>
    views.every(({ codes, groupOfCode }) => groupOfCode[codes[a]] === groupOfCode[codes[b]]);

  const mask = 2 ** Math.ceil(Math.log2(2 * hashes.length + 2)) - 1;
  const firstRows = new Int32Array(mask + 1).fill(-1);
  const points = new Int32Array(hashes.length).fill(-1);
  let pointCount = 0;
  for (let row = 0; row < hashes.length; row++) {
    if (weights[row] === 0) continue;
    let slot = hashes[row] & mask;
    let first = firstRows[slot];
    while (first >= 0 && !(hashes[first] === hashes[row] && equal(first, row))) {
      slot = (slot + 1) & mask;
      first = firstRows[slot];
    }
    if (first < 0) firstRows[slot] = row;
    points[row] = first < 0 ? pointCount++ : points[first];
  }
  return points;
}

function mixInto(hashes: Int32Array, { codes, groupOfCode }: ColumnView): void {
  for (let row = 0; row < hashes.length; row++) {
    const mixed = Math.imul(hashes[row] + groupOfCode[codes[row]] + 1, 0x9e3779b1);
    hashes[row] = mixed ^ (mixed >>> 15);
  }
}

/** Drops features that cannot split, and those that repeat or mirror an earlier one. */
export function withDistinctFeatures(instance: Instance): Instance {
  const seen = new Map<number, Feature[]>();
  const features = instance.features.filter((feature) => {
    const { ranks } = feature;
    let spread = 0;
    let hash = feature.rankCount;
    for (let row = 1; row < ranks.length; row++) {
      const distance = Math.abs(ranks[row] - ranks[0]);
      spread |= distance;
      hash = (Math.imul(hash, 0x01000193) + distance) | 0;
    }
    const alike = seen.get(hash) ?? [];
    if (spread === 0 || alike.some((other) => splitsAlike(feature, other))) return false;
    seen.set(hash, [...alike, feature]);
    return true;
  });
  return { ...instance, features };
}

const splitsAlike = ({ ranks, rankCount }: Feature, other: Feature): boolean =>
  rankCount === other.rankCount &&
  (ranks.every((rank, row) => rank === other.ranks[row]) ||
    ranks.every((rank, row) => rank === rankCount - 1 - other.ranks[row]));

export function classWeights(instance: Instance, rows: Iterable<number>): Float64Array {
  const { labels, weights } = instance;
  const totals = new Float64Array(instance.classCount);
  // On a million rows an index is ten times as fast as an iterator.
  const listed = rows instanceof Int32Array ? rows : Int32Array.from(rows);
  for (let at = 0; at < listed.length; at++) totals[labels[listed[at]]] += weights[listed[at]];
  return totals;
}

/** The weight that every tree misclassifies, because equal rows carry different labels. */
export function unavoidableErrors({ points, pointCount, weights }: Instance): number {
  const heaviest = new Float64Array(pointCount);
  let errors = 0;
  for (let row = 0; row < points.length; row++) {
    errors += Math.min(weights[row], heaviest[points[row]]);
    heaviest[points[row]] = Math.max(weights[row], heaviest[points[row]]);
  }
  return errors;
}
