// Algorithm 3 of Alòs, Ansótegui and Torres (2021): hold out rows, list optimal trees, pick one.

import { binaryTests } from "../../../encodings/parts/binary-tests.js";
import { checkDataset } from "../../data/check-dataset.js";
import { type Dataset, selectRows } from "../../data/dataset.js";
import { testAt } from "../../data/features.js";
import { supervise } from "../../host/threads/supervise.js";
import type { Instance } from "../../problem/instance.js";
import type { Outcome, StopReason, TreeFigures } from "../../problem/outcome.js";
import { PROBLEM_OPTIONS } from "../../problem/problem.js";
import type { RankTree } from "../../problem/rank-tree.js";
import { candidateOf } from "../../problem/score.js";
import { prepareTask, type Task } from "../../problem/task.js";
import { verifiedFigures } from "../../problem/verify.js";
import { withoutWeightlessRows } from "../../problem/weights.js";
import { memoryBytesOf, SOLVE_OPTIONS } from "../../run/options.js";
import { solve } from "../../run/solve.js";
import { InfeasibleError, InputError, VerificationError } from "../../support/errors.js";
import { checkOptions, flagOf, pickOptions } from "../../support/option-table.js";
import { Scoreboard } from "../../support/scoreboard.js";
import type { TreeNode } from "../../tree/tree.js";
import { holdOutSplit } from "../evaluate/splits.js";
import type { DiverseInput, Entry } from "./job.js";
import { DIVERSE_OPTIONS, type DiverseOptions } from "./options.js";
import { type ListedTree, selectAmong } from "./select.js";

/** The outcome on the training rows, whose `tree` is the one picked. */
export type DiverseOutcome = Outcome & {
  /** In the order found. Without a proof of the optimum, just the best tree. */
  readonly trees: readonly ListedTree[];
  /** Whether it is proven that no other optimal tree exists. */
  readonly exhausted: boolean;
  /** Why the list is short, if a limit cut it. */
  readonly stopped?: StopReason;
};

interface Listing {
  readonly found: readonly (TreeFigures & { readonly proven: boolean })[];
  readonly exhausted: boolean;
  readonly stopped?: StopReason;
}

/** Lists optimal trees that differ as much as they can, and picks one on held-out rows. */
export async function diverse(
  dataset: Dataset,
  options: DiverseOptions = {},
): Promise<DiverseOutcome> {
  const started = performance.now();
  checkDataset(dataset, "diverse");
  checkOptions({ ...SOLVE_OPTIONS, ...DIVERSE_OPTIONS }, options, ["signal", "onProgress"]);
  const { count = 20, selection = 0.2, delta = 0, ...solveOptions } = options;
  const { seed = 0, timeLimit = Infinity } = options;
  if (selection === 0 && delta > 0) throw new InputError("--delta needs --selection above 0");
  const rows = withoutWeightlessRows(dataset, options);
  const split = selection > 0 ? holdOutSplit(rows, selection, seed) : undefined;
  const training = split ? selectRows(rows, split.train) : rows;
  const task = supportedTask(training, options);

  const deadline = started + 1000 * timeLimit;
  const left = Math.max(0, deadline - performance.now()) / 1000;
  const first = await solve(training, {
    ...solveOptions,
    timeLimit: left < Infinity ? left : undefined,
  });
  if (first.status === "unknown") {
    return { ...first, trees: [], exhausted: false, stopped: first.reason };
  }
  if (first.status === "infeasible" || !task) return { ...first, trees: [], exhausted: true };
  const { found, ...ending }: Listing =
    first.status === "optimal"
      ? await listOptima(training, task, first, { ...options, count }, deadline)
      : { found: [{ ...first, proven: true }], exhausted: false, stopped: first.reason };

  const heldOut = split && selectRows(rows, split.test);
  const trees = selectAmong(found, heldOut, delta, seed);
  const { tree, cost, splits, nodes, depth, errors } =
    found[trees.findIndex(({ picked }) => picked)];
  const seconds = (performance.now() - started) / 1000;
  return { ...first, tree, cost, splits, nodes, depth, errors, seconds, ...ending, trees };
}

/** Refuses what the listing cannot honour. Undefined if conflicts rule out any tree. */
function supportedTask(training: Dataset, options: DiverseOptions): Task | undefined {
  if (options.objective === "depth") {
    throw new InputError("diverse lists trees of one size; use --objective depth-size, not depth");
  }
  if (options.rules !== undefined) throw new InputError("diverse cannot honour --rules");
  try {
    const task = prepareTask(training, pickOptions(PROBLEM_OPTIONS, options));
    if (task.demands.length === 0) return task;
    throw new InputError(`diverse cannot honour ${task.demands.map(flagOf).join(", ")}`);
  } catch (error) {
    if (error instanceof InfeasibleError) return undefined;
    throw error;
  }
}

async function listOptima(
  training: Dataset,
  task: Task,
  optimum: TreeFigures,
  options: DiverseOptions & { readonly count: number },
  deadline: number,
): Promise<Listing> {
  const { count, seed = 0, signal } = options;
  const { splits } = optimum;
  const alone = [{ ...optimum, proven: true }];
  if (splits === 0 || count === 1) return { found: alone, exhausted: splits === 0 };
  const depth = task.objective === "depth-size" ? optimum.depth : Math.min(task.maxDepth, splits);
  const start = candidateOf(task, inRanks(training, task.instance, optimum.tree.root));
  if (!start) throw new VerificationError("the proven tree does not qualify");
  const input: DiverseInput = {
    task,
    optimum: start,
    milliseconds: deadline - performance.now(),
    frame: { depth, splits },
    errors: task.objective === "errors" ? Math.round(optimum.errors * task.scale) : 0,
    count,
    seed,
    memoryBytes: memoryBytesOf(options),
  };
  const board = new Scoreboard<readonly Entry[]>();
  const jobs = [{ module: "src/methods/diverse/job.js", input }];
  const ending = await supervise({ board, jobs, deadline, signal });

  const found = (board.best?.value ?? []).map(({ tree, proven }) => {
    const candidate = candidateOf(task, tree);
    const figures = candidate && verifiedFigures(training, task, candidate);
    if (figures?.cost === optimum.cost && figures.splits === splits) return { ...figures, proven };
    throw new VerificationError("a listed tree does not have the proven optimum");
  });
  if (!board.settled) {
    return { found: found.length > 0 ? found : alone, exhausted: false, stopped: ending };
  }
  if (found.length === 0) throw new VerificationError("no listed tree has the proven optimum");
  return { found, exhausted: found.length < count };
}

/** A tree that `solve` gave for this instance, as the engines see it. */
function inRanks(dataset: Dataset, instance: Instance, node: TreeNode): RankTree {
  if (node.kind === "leaf") return { label: dataset.classes.indexOf(node.label) };
  const spelled = JSON.stringify(node.test);
  const test = binaryTests(instance).find(({ feature, cut }) => {
    const { spec } = instance.features[feature];
    const sameColumn = dataset.columns[spec.column].name === node.test.column;
    return sameColumn && JSON.stringify(testAt(dataset, spec, cut)) === spelled;
  });
  if (!test) throw new VerificationError(`the proven tree has an unknown test, ${spelled}`);
  return {
    ...test,
    yes: inRanks(dataset, instance, node.yes),
    no: inRanks(dataset, instance, node.no),
  };
}
