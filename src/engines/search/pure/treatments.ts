import type { Instance } from "../../../problem/instance.js";
import { isLeaf, type RankTree } from "../../../problem/rank-tree.js";
import type { Random } from "../../../support/random.js";
import { shrinkTop } from "./resolve-top.js";
import { tableBits } from "./sample.js";
import type { Site } from "./sites.js";
import {
  EAGER_TABLE_BITS,
  loadsWhole,
  type Resources,
  ROUTING_WORK,
  Workbench,
} from "./workbench.js";

/** One way to look for a better subtree. */
export interface Treatment {
  suits(site: Site): boolean;
  /** The work after which it is abandoned. */
  allowance(site: Site): number;
  /** A pure tree for the site's rows. It need not be better. */
  apply(site: Site): RankTree | undefined;
}

const EXACT_SHARE = 0.15;
const RESTART_SHARE = 0.4;
const LOADING_WORK = 5_000_000;
/** How often a sample may be expected to grow. */
const SAMPLE_ROUNDS = 40;
/** A sample pays only where most rows are far from every cut. */
const SAMPLED_ROWS_PER_SPLIT = 30;
/** Features are left out until this many rows can be loaded. */
const LOADABLE_ROWS = 256;

/** Draws treatments, each for subtrees up to a random size. */
export class Treatments {
  private bench: Workbench;

  constructor(private readonly full: Resources) {
    this.bench = new Workbench(full);
  }

  /** `effort` is the work per split. Once progress has `stalled`, some subtrees start afresh. */
  choose(draft: RankTree, effort: number, stalled: boolean): Treatment {
    const { random } = this.full;
    this.redrawFeatures(draft);
    const largest = 8 * 2 ** (6 * random());
    if (random() < EXACT_SHARE) return this.exactTop(largest, effort);
    return this.annealing(largest, effort, stalled && random() < RESTART_SHARE);
  }

  private exactTop(largest: number, effort: number): Treatment {
    const topSplits = 5 + Math.floor(6 * this.full.random());
    return {
      suits: ({ splits }) => splits <= largest,
      allowance: (site) => overheadOf(site) + effort * site.splits,
      apply: (site) => shrinkTop(this.bench, site, topSplits),
    };
  }

  private annealing(largest: number, effort: number, restart: boolean): Treatment {
    const { resources } = this.bench;
    const { random, instance } = resources;
    const whole = ({ rows }: Site): boolean => loadsWhole(resources, rows.length);
    const sampling = random() < 0.5;
    const sparse = ({ rows, splits }: Site): boolean =>
      rows.length > SAMPLED_ROWS_PER_SPLIT * splits;
    return {
      suits: (site) => site.splits <= largest && (whole(site) || (sampling && sparse(site))),
      allowance: (site) =>
        overheadOf(site) + (whole(site) ? 2 : SAMPLE_ROUNDS) * effort * site.splits,
      apply: ({ tree, splits, rows, depth }) => {
        this.bench.focus({ rows, labels: instance.labels }, tree);
        const annealing = { maxDepth: depth, effort: effort * splits, heat: 0.2 + 0.3 * random() };
        return this.bench.improve(restart ? { label: 0 } : tree, annealing);
      },
    };
  }

  /** Of wide data it keeps the draft's features, which tell all classes apart, and a few more. */
  private redrawFeatures(draft: RankTree): void {
    const { instance, random } = this.full;
    const share =
      EAGER_TABLE_BITS / tableBits(instance, Math.min(LOADABLE_ROWS, instance.rowCount));
    if (share >= 0.5) return;
    const thinner = thinned(instance, draft, share / 2, random);
    this.bench = new Workbench({ ...this.full, instance: thinner });
  }
}

const overheadOf = ({ rows }: Site): number =>
  LOADING_WORK + 5 * SAMPLE_ROUNDS * ROUTING_WORK * rows.length;

/** Features keep their positions. One with a single rank offers no test. */
function thinned(instance: Instance, draft: RankTree, share: number, random: Random): Instance {
  const featuresOf = (tree: RankTree): number[] =>
    isLeaf(tree) ? [] : [tree.feature, ...featuresOf(tree.yes), ...featuresOf(tree.no)];
  const used = new Set(featuresOf(draft));
  const features = instance.features.map((feature, at) =>
    used.has(at) || random() < share ? feature : { ...feature, rankCount: 1 },
  );
  return { ...instance, features };
}
