import { AtomicFile } from "../../host/atomic-file.js";
import type { FormulaSummary } from "../../sat/cnf/dimacs-reader.js";
import { type Dialect, DimacsWriter } from "../../sat/cnf/dimacs-writer.js";
import type { Values } from "../../sat/cnf/literal.js";
import { isInProportion, readFormula } from "../../sat/cnf/read-formula.js";
import { costOf, falsified, type Snapshot, StoredFormula } from "../../sat/cnf/stored-formula.js";
import { InputError } from "../../support/errors.js";

/** A suite's formula in memory, to check models against. */
export class HeldFormula {
  private constructor(
    private readonly path: string,
    readonly summary: FormulaSummary,
    private readonly clauses: Snapshot,
  ) {}

  static async read(path: string, signal?: AbortSignal): Promise<HeldFormula> {
    const stored = new StoredFormula();
    const summary = await readFormula(path, stored, { signal });
    if (!isInProportion(summary.variables, summary)) {
      throw new InputError(`${path}: it uses too few of its ${summary.variables} variables`);
    }
    return new HeldFormula(path, summary, stored.snapshot(summary.variables));
  }

  /** The weight of the soft clauses that `values` falsifies, or undefined if it is no model. */
  costOf(values: Values): number | undefined {
    const isModel = falsified(this.clauses.hard, values).length === 0;
    return isModel ? costOf(this.clauses, values) : undefined;
  }

  /** Keeps the order of the clauses. */
  async copyTo(path: string, dialect: Dialect): Promise<void> {
    const file = new AtomicFile(path);
    try {
      const writer = new DimacsWriter((chunk) => file.write(chunk), dialect, this.summary);
      await readFormula(this.path, writer);
      writer.flush();
      file.commit();
    } finally {
      file.discard();
    }
  }
}
