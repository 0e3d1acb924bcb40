// Certificates of pure trees: the search logs lemmas, and those that prove its result are kept.
import type { Dataset } from "../../data/dataset.js";
import { rankTable, testAt } from "../../data/features.js";
import type { Test } from "../../data/test.js";
import { type Conclusion, type LemmaStore, limitsOf } from "../../engines/search/pure/lemma-log.js";
import { sharedMemory, sharesMemory } from "../../host/machine.js";
import { candidateFeatures } from "../../problem/binarize.js";
import { buildInstance } from "../../problem/instance.js";
import type { Outcome } from "../../problem/outcome.js";
import type { Problem } from "../../problem/problem.js";
import type { Task } from "../../problem/task.js";
import { InputError, VerificationError } from "../../support/errors.js";
import { range } from "../../support/numbers.js";
import type { Claim, Scope } from "../../verify/certificate.js";
import { areTooMany, SCOPE_KEYS, TOO_MANY_TESTS } from "../../verify/lemma-certificate.js";
import { conclude } from "../../verify/lemmas.js";
import { memoryBytesOf, type SolveOptions } from "../options.js";
import type { Job, Method, Proof, Run, Subject } from "./certifier.js";
import { writeLemmas } from "./lemma-text.js";

/** The certificate lists the tests that these leave. */
const BINNING_KEYS = ["binarize", "bins", "coding"];
const MOST_STORE_BYTES = 2 ** 32;
/** Without shared memory the lemmas are held twice, in a browser. */
const MOST_UNSHARED_BYTES = 2 ** 28;

export function suitsLemmas(problem: Problem): boolean {
  // Class weights change a pure tree only through the votes of equal rows.
  const idle = problem.conflicts === "majority" ? [] : ["classWeight"];
  const known = [...SCOPE_KEYS, ...BINNING_KEYS, ...idle];
  return problem.objective !== "errors" && Object.keys(problem).every((key) => known.includes(key));
}

export class LemmaMethod implements Method {
  private readonly store: LemmaStore;
  private readonly tests: Test[] | undefined;

  constructor(
    private readonly dataset: Dataset,
    private readonly problem: Problem,
    options: SolveOptions,
  ) {
    this.tests = problem.binarize && this.allowedTests();
    if (areTooMany(this.tests ?? [], dataset.labels.length)) {
      throw new InputError(`--certificate: with --binarize, ${TOO_MANY_TESTS}`);
    }
    const bytes = Math.min(memoryBytesOf(options), MOST_STORE_BYTES);
    this.store = sharesMemory ? sharedMemory(bytes) : Math.min(bytes, MOST_UNSHARED_BYTES);
  }

  async prepare(_: Task, jobs: readonly Job[]): Promise<readonly Job[]> {
    return jobs.map((job) =>
      typeof job === "function"
        ? job
        : { ...job, input: { ...Object(job.input), lemmas: this.store } },
    );
  }

  async prove(outcome: Outcome, { tree, ...subject }: Subject, run?: Run): Promise<Proof> {
    const stated = Object.entries(this.problem).filter(([key]) => SCOPE_KEYS.includes(key));
    const problem = Object.fromEntries(stated);
    const { tests } = this;
    const { claim, write } = run
      ? this.fromLog(run, problem as Scope, tree?.root)
      : this.fromConflict();
    const proves = (bound: number): boolean => (claim.lowerBound ?? Infinity) >= bound;
    const settled = outcome.status === "optimal" || outcome.status === "infeasible";
    if (settled ? claim.status !== outcome.status : !proves(outcome.lowerBound)) {
      throw new VerificationError(`the lemmas prove only ${JSON.stringify(claim)}`);
    }
    return { header: { proof: "lemmas", ...claim, problem, ...subject, tests, tree }, write };
  }

  private fromLog(
    { task, board }: Run,
    scope: Scope,
    tree: Parameters<typeof conclude>[2],
  ): { claim: Claim; write: Proof["write"] } {
    const conclusions = board.evidence as Conclusion[];
    const words = this.wordsOf(conclusions);
    const { labels, mergedInto } = task.instance;
    const dataRows = new Int32Array(labels.length);
    for (let row = mergedInto.length - 1; row >= 0; row--) dataRows[mergedInto[row]] = row;
    // The bound from counting classes is on the board before any thread starts.
    const ofEachClass = [
      ...new Map(Array.from(labels, (label, row) => [label, dataRows[row]])).values(),
    ];

    const claimOf = (lemmas: readonly number[]): Claim => {
      const limits = lemmas.map((lemma) => limitsOf(words, lemma));
      const depths = [Infinity, ...limits.map(({ depth }) => depth)];
      const bounds = [ofEachClass.length - 1, ...limits.map(({ bound }) => bound)];
      return conclude({ depths, bounds }, scope, tree);
    };
    const all = conclusions.map(({ lemma }) => lemma);
    const claim = claimOf(all);
    const roots = fewestFor(
      all,
      (lemmas) => JSON.stringify(claimOf(lemmas)) === JSON.stringify(claim),
    );
    return { claim, write: (sink) => writeLemmas(sink, { words, roots, dataRows, ofEachClass }) };
  }

  private wordsOf(conclusions: readonly Conclusion[]): Int32Array {
    if (typeof this.store !== "number") return new Int32Array(this.store);
    const pieces = conclusions.flatMap(({ words }) => (words ? [words] : []));
    const words = new Int32Array(pieces.reduce((total, { length }) => total + length, 0));
    let at = 0;
    for (const piece of pieces) {
      words.set(piece, at);
      at += piece.length;
    }
    return words;
  }

  /** Two rows of different classes need a split, and no test cuts the box around them. */
  private fromConflict(): { claim: Claim; write: Proof["write"] } {
    const { dataset } = this;
    const { points, mergedInto } = buildInstance(dataset, this.allowedFeatures(), dataset.weights);
    // Up to the first conflict, every merged row opens a new point.
    const second = points.findIndex((point, row) => point !== row);
    const [one, other] = [points[second], second].map((merged) => mergedInto.indexOf(merged));
    const text = `l 0 ${one} ${other}\ns 0 0 0 0\n`;
    return {
      claim: { status: "infeasible" },
      write: (sink) => sink(new TextEncoder().encode(text)),
    };
  }

  private allowedFeatures(): ReturnType<typeof candidateFeatures> {
    const { dataset, problem } = this;
    return candidateFeatures(dataset, problem).filter(
      ({ column }) => !problem.forbid?.includes(dataset.columns[column].name),
    );
  }

  private allowedTests(): Test[] {
    const { dataset } = this;
    return this.allowedFeatures().flatMap((spec) =>
      range(rankTable(dataset, spec).rankCount - 1).map((cut) => testAt(dataset, spec, cut)),
    );
  }
}

/** A few of the items that suffice. It prefers early ones, since their proofs are shorter. */
function fewestFor(
  items: readonly number[],
  suffice: (some: readonly number[]) => boolean,
): number[] {
  const chosen: number[] = [];
  while (!suffice(chosen)) {
    // The shortest opening that suffices ends in an item that is needed.
    let [low, high] = [0, items.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (suffice([...chosen, ...items.slice(0, middle + 1)])) high = middle;
      else low = middle + 1;
    }
    chosen.push(items[low]);
  }
  return chosen;
}
