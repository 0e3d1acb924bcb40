import type { TreeFigures } from "../../problem/outcome.js";
import { buildWhole } from "../../run/export/build.js";
import { solve } from "../../run/solve.js";
import { checkArgument, either, listOf, PATH } from "../../support/arguments.js";
import { InputError } from "../../support/errors.js";
import { checkOptions } from "../../support/option-table.js";
import { defined, distinct } from "../collections.js";
import type { Answer } from "../record.js";
import { type Origin, SuiteFolder } from "./folder.js";
import { answerTo, KINDS, type Kind, type Posed, pose, TOO_LARGE } from "./formulas.js";
import { answerOf, type Entry } from "./manifest.js";
import { AXES, SINGLE_OPTIONS, type SuiteOptions } from "./options.js";
import { type NamedEncoding, planSuite, type Source } from "./plan.js";
import { safeName } from "./samples.js";

export interface Suite {
  /** Those that this call asked for, whether new or found in the folder. */
  readonly formulas: { readonly file: string; readonly expected: Answer; readonly bytes: number }[];
  /** How many of them were found in the folder. */
  readonly reused: number;
  /** False after an abort, or if an optimum was not proven in time. */
  readonly complete: boolean;
  /** Sentences on what was left out, and why. */
  readonly notes: string[];
}

/** A formula that a source may have. */
interface Slot extends NamedEncoding {
  readonly kind: Kind;
  readonly file: string;
  readonly origin: Origin;
}

const ENDINGS: Readonly<Record<Kind, string>> = {
  sat: "-sat.cnf",
  unsat: "-unsat.cnf",
  maxsat: ".wcnf",
};

const BOUNDED = { size: "splits", depth: "depth", errors: "errors" };

/** Writes formulas with known answers, and `manifest.csv`. What the folder holds already stays. */
export async function writeSuite(
  data: string | readonly string[],
  folder: string,
  options: SuiteOptions = {},
): Promise<Suite> {
  checkArgument("writeSuite", "data", data, either(PATH, listOf(PATH)));
  checkArgument("writeSuite", "folder", folder, PATH);
  checkOptions(SINGLE_OPTIONS, options, [...Object.keys(AXES), "signal", "onStep"]);
  const { sources, notes } = await planSuite([data].flat(), options);
  const writer = new SuiteWriter(await SuiteFolder.open(folder), options, notes);
  try {
    for (const [at, source] of sources.entries()) {
      options.signal?.throwIfAborted();
      options.onStep?.(`[${at + 1}/${sources.length}] ${source.stem}`);
      await writer.write(source);
    }
  } catch (error) {
    if (!options.signal?.aborted) throw error;
    return { ...writer.result(), complete: false };
  }
  const suite = writer.result();
  if (suite.formulas.length > 0 || !suite.complete) return suite;
  throw new InputError(["there is no formula to write.", ...suite.notes].join("\n"));
}

class SuiteWriter {
  private readonly entries: Entry[] = [];
  private reused = 0;
  private complete = true;
  private readonly tooLarge = new Set<string>();

  constructor(
    private readonly folder: SuiteFolder,
    private readonly options: SuiteOptions,
    private readonly notes: string[],
  ) {}

  result(): Suite {
    const { entries, reused, complete } = this;
    const tooLarge = [...this.tooLarge];
    const formulas = entries.map((entry) => ({
      file: entry.file,
      expected: answerOf(entry),
      bytes: Number(entry.bytes),
    }));
    const notes = distinct(this.notes);
    if (tooLarge.length > 0) {
      notes.push(
        `Left out as larger than --max-literals: ${tooLarge.length}, such as ${tooLarge[0]}.`,
      );
    }
    return { formulas, reused, complete, notes };
  }

  async write(source: Source): Promise<void> {
    const missing: Slot[] = [];
    let recorded: number | undefined;
    for (const slot of slotsOf(source)) {
      const entry = this.folder.recall(slot.file, slot.origin);
      if (entry && (await this.folder.isIntact(entry))) {
        this.entries.push(entry);
        this.reused++;
        recorded = Number(entry.optimum);
      } else missing.push(slot);
    }
    // The recorded optimum can show that nothing is left to do. An answer rests on a new proof.
    if (recorded !== undefined && missing.every((slot) => !this.pose(source, slot, recorded)))
      return;
    const best = await this.prove(source);
    if (!best) return;
    for (const slot of missing) {
      const posed = this.pose(source, slot, best.cost);
      if (posed) this.entries.push(await this.add(source, slot, posed, best));
    }
  }

  /** The optimal tree's figures, unless there is nothing to ask about it. */
  private async prove({ stem, sample, problem }: Source): Promise<TreeFigures | undefined> {
    const { signal, timeLimit, threads } = this.options;
    const asked = { ...problem, engine: "search", signal, timeLimit, threads } as const;
    const outcome = await solve(sample.dataset, asked);
    signal?.throwIfAborted();
    if (outcome.status === "optimal" && outcome.splits > 0) return outcome;
    let why = "the best tree is a single leaf.";
    if (outcome.status === "infeasible") why = ["no tree exists.", ...outcome.notes].join(" ");
    else if (outcome.status !== "optimal") {
      why = `its optimum was not proven (${outcome.reason}).`;
      this.complete = false;
    }
    this.notes.push(`Left out ${stem}: ${why}`);
    return undefined;
  }

  private pose({ sample, problem }: Source, slot: Slot, optimum: number): Posed | undefined {
    const posed = pose(slot.kind, sample.dataset, problem, optimum, slot.encoding, this.options);
    if (typeof posed === "object") return posed;
    if (posed === TOO_LARGE) this.tooLarge.add(slot.file);
    else if (posed) this.notes.push(`Left out the ${posed}.`);
    return undefined;
  }

  private add(
    { dataset, sample, problem }: Source,
    { kind, file, encoding, origin }: Slot,
    { question, bound }: Posed,
    best: TreeFigures,
  ): Promise<Entry> {
    const { cardinality, signal, wcnf = "classic" } = this.options;
    const entry: Entry = {
      ...origin,
      file,
      expected: String(answerTo(kind, encoding, question, best)),
      dataset,
      rows: String(sample.rows),
      seed: String(sample.seed ?? ""),
      objective: problem.objective,
      optimum: String(best.cost),
      bound: String(bound ?? ""),
      encoding: encoding.name,
    };
    const limits = defined([
      bound === undefined ? undefined : `${BOUNDED[problem.objective]} <= ${bound}`,
      problem.maxDepth === undefined ? undefined : `depth <= ${problem.maxDepth}`,
    ]);
    const comments = [`treesat: ${file}`, `a decision tree with ${limits.join(" and ")}`];
    return this.folder.add(
      entry,
      (formula) => buildWhole(formula, encoding, question, kind === "maxsat"),
      { dialect: kind === "maxsat" ? wcnf : "cnf", comments, cardinality, signal },
    );
  }
}

const slotsOf = ({ stem, origin, encodings }: Source): Slot[] =>
  encodings.flatMap(({ encoding, digest }) =>
    KINDS.map((kind) => ({
      kind,
      encoding,
      digest,
      file: `${stem}-${safeName(encoding.name)}${ENDINGS[kind]}`,
      origin: { ...origin, encodingDigest: digest },
    })),
  );
