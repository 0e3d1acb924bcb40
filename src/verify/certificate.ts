// A certificate's first line, which says what is claimed. See docs/certificate-format.md.
import { type Dataset, orderOf } from "../data/dataset.js";
import type { DataOptions } from "../data/options.js";
import type { Test } from "../data/test.js";
import { createHash } from "../host/bytes.js";
import { InputError } from "../support/errors.js";
import { checkTree, DEEPEST_TREE, isFields, isText, testFault } from "../tree/check.js";
import type { Tree } from "../tree/tree.js";

export const FORMAT = "treesat-certificate";
export const LAST_LINE = "end\n";
export const MOST_BYTES = 2 ** 31 - 1;
/** Parsed, JSON can take twenty times its size on the heap. */
export const MOST_HEADER_BYTES = 2 ** 25;
const STATUSES = ["optimal", "feasible", "infeasible", "unknown"];

/** Which trees are in question. */
export interface Scope {
  readonly objective: "size" | "depth" | "depth-size";
  readonly maxDepth?: number;
  readonly maxSplits?: number;
  readonly forbid?: readonly string[];
  readonly conflicts?: "refuse" | "majority";
  /** If present, the only tests that a tree may use. */
  readonly tests?: readonly Test[];
}

export interface Claim {
  readonly status: "optimal" | "feasible" | "infeasible" | "unknown";
  readonly lowerBound?: number;
}

export interface DataSummary {
  readonly rows: number;
  readonly target: string;
  readonly classes: readonly string[];
  readonly columns: readonly { name: string; kind: string; order?: readonly string[] }[];
  readonly sha256: string;
}

/** How to build the CNF that a refutation is about. */
export interface FormulaRecipe {
  readonly encoding: string;
  readonly encodingOptions?: Readonly<Record<string, string>>;
  readonly cardinality?: string;
  /** Of the clauses. */
  readonly sha256: string;
}

export interface Header extends Claim {
  readonly format: typeof FORMAT;
  readonly version: 1;
  readonly proof: "lemmas" | "refutation";
  readonly problem: Readonly<Record<string, unknown>>;
  readonly data: DataSummary;
  /** The command's flags for reading the data. */
  readonly readWith?: DataOptions;
  readonly tests?: readonly Test[];
  readonly formula?: FormulaRecipe;
  /** With `formula`: see `sealOf`. */
  readonly seal?: string;
  readonly tree?: Tree;
}

export function summaryOf(dataset: Dataset): DataSummary {
  const { target, classes, labels, weights } = dataset;
  const hash = createHash("sha256");
  const add = ({ buffer, byteOffset, byteLength }: ArrayBufferView): void => {
    hash.update(new Uint8Array(buffer, byteOffset, byteLength));
  };
  for (const { values, codes } of dataset.columns) {
    add(values instanceof Float64Array ? values : new TextEncoder().encode(JSON.stringify(values)));
    add(codes);
  }
  add(labels);
  add(weights);
  const columns = dataset.columns.map(({ name, kind }) => ({
    name,
    kind,
    order: orderOf(dataset, name),
  }));
  return { rows: labels.length, target, classes, columns, sha256: hash.digest("hex") };
}

/**
 * A digest of what decides the CNF. If it holds and the clauses differ all the same, it is the
 * encoding that has changed, and not the file.
 */
export function sealOf({ problem, status, lowerBound, data, formula, tree }: Header): string {
  const text = JSON.stringify([problem, status, lowerBound, data, formula, tree]);
  return createHash("sha256").update(text).digest("hex");
}

/** Checks the first line's form, and says where the proof starts. */
export function readHeader(bytes: Uint8Array, name: string): { header: Header; proofAt: number } {
  const fault = (cause: string): InputError => new InputError(`${name}: line 1: ${cause}`);
  const proofAt = bytes.subarray(0, MOST_HEADER_BYTES).indexOf(10) + 1;
  if (!startsAsJson(bytes)) throw fault("this is not a certificate that treesat wrote");
  if (proofAt === 0) throw fault("it is cut short, or past the limit of 32 MiB");
  let json: Record<string, unknown>;
  try {
    json = JSON.parse(new TextDecoder().decode(bytes.subarray(0, proofAt)));
  } catch {
    throw fault("the JSON is damaged");
  }
  if (!nestsWithin(json, DEEPEST_TREE + 10)) throw fault("the JSON nests too deeply");
  const cause = headerFault(json);
  if (cause) throw fault(cause);
  if (json.tree !== undefined) checkTree(json.tree, `${name}: line 1: "tree"`);
  return { header: json as unknown as Header, proofAt };
}

export const startsAsJson = (opening: Uint8Array): boolean => opening[0] === "{".charCodeAt(0);

function nestsWithin(value: unknown, levels: number): boolean {
  if (typeof value !== "object" || value === null) return true;
  for (const inner of Object.values(value)) {
    if (levels === 0 || !nestsWithin(inner, levels - 1)) return false;
  }
  return true;
}

function headerFault(json: Record<string, unknown>): string | undefined {
  const { format, version, proof, status, lowerBound, problem, data, readWith = {} } = json;
  if (format !== FORMAT) return `this is not a certificate: its "format" is not "${FORMAT}"`;
  if (Number.isInteger(version) && Number(version) > 1) {
    return `it has format version ${version}, and this treesat reads 1; upgrade treesat`;
  }
  if (version !== 1) return '"version" must be 1';
  if (proof !== "lemmas" && proof !== "refutation") return '"proof" must be lemmas or refutation';
  if (!STATUSES.includes(status as string)) return `"status" must be one of ${STATUSES.join(", ")}`;
  if (status !== "infeasible" && !Number.isFinite(lowerBound))
    return '"lowerBound" must be a number';
  if (!isFields(problem)) return '"problem" must be an object';
  if (!isFields(readWith)) return '"readWith" must be an object';
  return isFields(data) && isText(data.sha256) ? undefined : '"data" must have a "sha256"';
}

/** Refuses other data than the certificate was made for, which could only fail less clearly. */
export function checkData(header: Header, dataset: Dataset, name: string): void {
  const found = summaryOf(dataset);
  const differences: Readonly<Record<keyof DataSummary, string>> = {
    target: "another target",
    columns: "other columns",
    rows: "another number of rows",
    classes: "other classes",
    sha256: "other values, weights or order of rows",
  };
  for (const [key, difference] of Object.entries(differences) as [keyof DataSummary, string][]) {
    if (JSON.stringify(header.data[key]) === JSON.stringify(found[key])) continue;
    throw new InputError(
      `${name}: line 1: it is about other data: ${dataset.source} has ${difference}. ` +
        "Give the file, and any options for reading it, that solve was given",
    );
  }
  const kinds = new Map(dataset.columns.map((column) => [column.name, column.kind]));
  const { tests = [] } = header;
  const causes = Array.isArray(tests) ? tests.map((test) => testFault(test, kinds)) : ["no list"];
  const cause = causes.find(Boolean);
  if (cause) throw new InputError(`${name}: line 1: "tests": ${cause}`);
}
