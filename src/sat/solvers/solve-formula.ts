// `treesat sat`: any CNF, iCNF or WCNF in, and a checked answer out.

import { rankOf } from "../../data/dataset.js";
import { InputError } from "../../support/errors.js";
import { checkOptions, type OptionTable, text } from "../../support/option-table.js";
import { DimacsReader, type FormulaSummary } from "../cnf/dimacs-reader.js";
import { type Input, nameOfInput, piecesOf } from "../cnf/input.js";
import type { Lit, Values } from "../cnf/literal.js";
import { isInProportion, readThrough } from "../cnf/read-formula.js";
import { ClauseList } from "../cnf/sink.js";
import { type Snapshot, StoredFormula } from "../cnf/stored-formula.js";
import type { SolverCounters } from "./counters.js";
import { Deadline, LIMIT_OPTIONS, type Limits, type StopReason } from "./deadline.js";
import { minimise } from "./minimise.js";
import { checkValues, SESSION_OPTIONS, Session, type SessionOptions } from "./session.js";

export interface SatFileOptions extends SessionOptions, Limits {
  /** Where to write a checked proof, should the formula be unsatisfiable. */
  readonly proof?: string;
  /** Hears the cost of each better model of a WCNF. */
  readonly onCost?: (cost: number) => void;
}

export const SAT_FILE_OPTIONS: OptionTable<Omit<SatFileOptions, "signal" | "onCost">> = {
  ...SESSION_OPTIONS,
  ...LIMIT_OPTIONS,
  proof: text("FILE", "if a CNF is unsatisfiable, write a checked proof: DRAT, or LRAT for .lrat"),
};

export interface FileAnswer {
  readonly status: "satisfiable" | "optimum" | "unsatisfiable" | "unknown";
  /** Absent if it was stopped while reading. */
  readonly formula?: FormulaSummary;
  /** A checked model, as one literal per variable, ascending. */
  readonly model?: Int32Array;
  readonly cost?: number;
  readonly lowerBound?: number;
  readonly reason?: StopReason | "incomplete";
  readonly counters?: SolverCounters;
}

type Found = Omit<FileAnswer, "formula" | "model"> & { readonly values?: Values };

export async function solveFormula(
  input: Input,
  options: SatFileOptions = {},
): Promise<FileAnswer> {
  checkOptions(SAT_FILE_OPTIONS, options, ["signal", "onCost"]);
  const name = nameOfInput(input, "the formula");
  const [stored, cubes] = [new StoredFormula(), new ClauseList()];
  const deadline = new Deadline(options);
  let formula: FormulaSummary | undefined;
  try {
    const prove = options.proof
      ? await (await import("./proof-file.js")).proverFor(options, options.proof)
      : undefined;
    const sink = Object.assign(stored, { cube: prove ? undefined : cubes.add.bind(cubes) });
    formula = await readThrough(
      new DimacsReader(sink, name),
      piecesOf(input, name),
      deadline.signal,
    );

    let snapshot = stored.snapshot(formula.largestVariable);
    const isSparse = !isInProportion(formula.largestVariable, formula);
    if (prove && (formula.dialect !== "cnf" || isSparse)) {
      const need = isSparse ? "variables that are numbered without vast gaps" : "a CNF, not a WCNF";
      throw new InputError(`${name}: --proof needs ${need}`);
    }
    const originals = isSparse ? renumber([snapshot.hard, snapshot.soft, cubes.flat]) : undefined;
    if (originals) snapshot = { ...snapshot, variables: originals.length };

    let found: Found;
    if (prove) {
      const values = await prove(stored.hardClauses, snapshot.variables, deadline.signal);
      if (values) checkValues(snapshot, [], values);
      found = { status: values ? "satisfiable" : "unsatisfiable", values };
    } else if (formula.dialect === "cnf")
      found = await decide(snapshot, [...cubes], options, deadline);
    else found = await optimise(snapshot, options, deadline);
    const { values, ...rest } = found;
    return { ...rest, formula, model: values && literalsOf(values, formula, originals) };
  } catch (error) {
    return { status: "unknown", formula, reason: deadline.reasonFor(error) };
  } finally {
    deadline.end();
  }
}

/** An iCNF file is unsatisfiable if it is under each of its cubes. */
async function decide(
  snapshot: Snapshot,
  cubes: readonly Lit[][],
  options: SessionOptions,
  deadline: Deadline,
): Promise<Found> {
  const session = await Session.open(options);
  let found: Found = { status: "unsatisfiable" };
  try {
    for (const cube of cubes.length > 0 ? cubes : [[]]) {
      const verdict = await session.within(deadline.signal, () => session.solve(snapshot, cube));
      if (!verdict.satisfiable) continue;
      found = { status: "satisfiable", values: verdict.values };
      break;
    }
  } finally {
    session.close();
  }
  return { ...found, counters: session.solver.counters?.() };
}

async function optimise(
  snapshot: Snapshot,
  options: SatFileOptions,
  deadline: Deadline,
): Promise<Found> {
  const onImprovement = (_: Values, cost: number): void => options.onCost?.(cost);
  const { best, ...rest } = await minimise(snapshot, [], options, deadline, onImprovement);
  if (!best) return { status: rest.reason ? "unknown" : "unsatisfiable", ...rest };
  return { status: rest.reason ? "satisfiable" : "optimum", ...best, ...rest };
}

/** Numbers the variables in use from 1, in place and in order. Returns their former numbers. */
function renumber(lists: readonly Int32Array[]): Int32Array {
  const all = new Int32Array(lists.reduce((total, { length }) => total + length, 0));
  let filled = 0;
  for (const list of lists) for (const lit of list) all[filled++] = Math.abs(lit);
  const originals = all.sort().filter((variable, at) => variable !== (all[at - 1] ?? 0));
  for (const list of lists) {
    list.forEach((lit, at) => {
      list[at] = Math.sign(lit) * (rankOf(originals, Math.abs(lit)) + 1);
    });
  }
  return originals;
}

/** Variables that no clause uses are false, or left out if a header claims vastly too many. */
function literalsOf(values: Values, formula: FormulaSummary, originals?: Int32Array): Int32Array {
  const { variables, largestVariable } = formula;
  const count =
    originals?.length ?? (isInProportion(variables, formula) ? variables : largestVariable);
  return new Int32Array(count).map((_, at) => {
    const variable = originals?.[at] ?? at + 1;
    return values[at + 1] === 1 ? variable : -variable;
  });
}
