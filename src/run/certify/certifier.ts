// `solve --certificate`: chooses the kind of proof, refuses what has none, and writes the result.
import type { Dataset } from "../../data/dataset.js";
import { assertWritable } from "../../host/atomic-file.js";
import type { LocalJob, ThreadJob } from "../../host/threads/supervise.js";
import type { Outcome } from "../../problem/outcome.js";
import { objectiveOf } from "../../problem/problem.js";
import type { RankTree } from "../../problem/rank-tree.js";
import type { Task } from "../../problem/task.js";
import { joined } from "../../sat/cnf/input.js";
import type { ByteSink } from "../../sat/proof/number-writer.js";
import { OutOfMemory, type Scoreboard } from "../../support/scoreboard.js";
import {
  FORMAT,
  type Header,
  LAST_LINE,
  MOST_BYTES,
  MOST_HEADER_BYTES,
  summaryOf,
} from "../../verify/certificate.js";
import { chooseEngine } from "../engine.js";
import type { SolveOptions } from "../options.js";
import { writeThrough } from "../verify-proof.js";
import { LemmaMethod, suitsLemmas } from "./lemmas.js";
import type { CertificateOptions } from "./options.js";

export type Job = ThreadJob | LocalJob;

/** What a run has found. There is none where rows that no test tells apart rule out every tree. */
export interface Run {
  readonly task: Task;
  readonly board: Scoreboard<RankTree>;
}

export interface Proof {
  readonly header: Omit<Header, "format" | "version">;
  write(sink: ByteSink): void;
}

/** What every header has, whatever its kind of proof. */
export type Subject = Pick<Header, "data" | "readWith" | "tree">;

/** One kind of proof. */
export interface Method {
  /** The jobs as they must be for this proof. It may refuse the task. */
  prepare(task: Task, jobs: readonly Job[]): Promise<readonly Job[]>;
  /** The proof of the outcome, or why there is none. */
  prove(outcome: Outcome, subject: Subject, run?: Run): Promise<Proof | string>;
}

/** Options that do not change the question, so that any proof can ignore them. */
const RUN_KEYS: readonly string[] = `engine timeLimit threads seed memory gap branching signal
  onProgress certificate readWith encoding encodingOptions cardinality solver solverCommand
  incremental maxsat`.split(/\s+/);

export class Certifier {
  private constructor(
    private readonly dataset: Dataset,
    private readonly options: SolveOptions & CertificateOptions,
    private readonly method: Method,
  ) {}

  /** Refuses, by name, options that cannot be certified. `deadline` is that of the run. */
  static async create(
    dataset: Dataset,
    options: SolveOptions & CertificateOptions,
    deadline: number,
  ): Promise<Certifier> {
    const problem = Object.fromEntries(
      Object.entries(options).filter(
        ([key, value]) => value !== undefined && !RUN_KEYS.includes(key),
      ),
    );
    problem.objective = objectiveOf(options);
    const method =
      chooseEngine(options) === "search" && suitsLemmas(problem)
        ? new LemmaMethod(dataset, problem, options)
        : await (await import("./refutation.js")).refutationMethod(problem, options, deadline);
    if (typeof options.certificate === "string") assertWritable(options.certificate);
    return new Certifier(dataset, options, method);
  }

  prepare(task: Task, jobs: readonly Job[]): Promise<readonly Job[]> {
    return this.method.prepare(task, jobs);
  }

  /** The outcome with its certificate, or with a note on why it has none. */
  async finish(outcome: Outcome, run?: Run): Promise<Outcome> {
    const started = performance.now();
    const { readWith = {} } = this.options;
    const subject: Subject = {
      data: summaryOf(this.dataset),
      ...(Object.keys(readWith).length > 0 && { readWith }),
      ...("tree" in outcome && { tree: outcome.tree }),
    };
    const addition = await this.certify(outcome, subject, run).catch((error) => {
      if (error instanceof OutOfMemory) return error.message;
      throw error;
    });
    const seconds = outcome.seconds + (performance.now() - started) / 1000;
    if (typeof addition === "string") {
      const notes = [...outcome.notes, `No certificate was written: ${addition}.`];
      return { ...outcome, seconds, notes };
    }
    const statistics = { ...outcome.statistics, certificateBytes: addition.bytes };
    const certified = { ...outcome, seconds, statistics, certificate: addition.certificate };
    return certified;
  }

  private async certify(
    outcome: Outcome,
    subject: Subject,
    run?: Run,
  ): Promise<{ certificate: string | Uint8Array; bytes: number } | string> {
    const proof = await this.method.prove(outcome, subject, run);
    if (typeof proof === "string") return proof;
    let bytes = 0;
    const write = (sink: ByteSink): void => {
      const counting: ByteSink = (piece) => {
        bytes += piece.length;
        if (bytes > MOST_BYTES) throw new OutOfMemory("it would pass the limit of 2 GiB");
        sink(piece);
      };
      const header: Header = { format: FORMAT, version: 1, ...proof.header };
      const firstLine = new TextEncoder().encode(`${JSON.stringify(header)}\n`);
      if (firstLine.length > MOST_HEADER_BYTES) throw new OutOfMemory("the tree is too large");
      counting(firstLine);
      proof.write(counting);
      counting(new TextEncoder().encode(LAST_LINE));
    };
    const { certificate } = this.options;
    if (typeof certificate === "string") {
      writeThrough(certificate, write);
      return { certificate, bytes };
    }
    const pieces: Uint8Array[] = [];
    write((piece) => pieces.push(piece));
    return { certificate: joined(pieces), bytes };
  }
}
