import { type Dataset, selectRows } from "../../data/dataset.js";
import { createHash } from "../../host/bytes.js";
import { range } from "../../support/numbers.js";
import { seededRandom, shuffled } from "../../support/random.js";
import type { Axes } from "./options.js";

export interface Sample {
  readonly dataset: Dataset;
  readonly rows: number;
  /** Absent if the sample is the whole data set, which is the same for every seed. */
  readonly seed?: number;
}

/** Draws without replacement. For one seed, each sample holds all smaller ones. */
export function sampleOf(whole: Dataset, { rows = "all", seed = 0 }: Axes): Sample {
  const count = whole.labels.length;
  if (rows === "all" || rows >= count) return { dataset: whole, rows: count };
  const drawn = shuffled(range(count), seededRandom(seed)).slice(0, rows);
  const dataset = selectRows(
    whole,
    drawn.sort((a, b) => a - b),
  );
  return { dataset, rows, seed };
}

const LONGEST_NAME = 48;

/**
 * A user's name as part of a file's name that any system and shell takes. One that has to change
 * gains a digest, which keeps different names apart, also where case is ignored.
 */
export function safeName(name: string): string {
  const safe = name
    .toLowerCase()
    .replace(/[^a-z0-9_-]+/g, "_")
    .replace(/^-+/, "")
    .slice(0, LONGEST_NAME);
  if (safe === name) return name;
  return `${safe}_${createHash("sha256").update(name).digest("hex").slice(0, 6)}`;
}
