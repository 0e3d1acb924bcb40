// manifest.csv: a row for each formula of a suite, with its known answer and its origin.

import { writeFileAtomically } from "../../host/atomic-file.js";
import { InputError } from "../../support/errors.js";
import { checkFormat, within } from "../checks.js";
import type { Answer } from "../record.js";
import { csv } from "../report/csv.js";
import { parseCsv, readText } from "../text-file.js";

export const MANIFEST = "manifest.csv";

const FORMAT = "treesat-suite";
const VERSION = 1;

const COLUMNS = [
  ...(["file", "expected", "variables", "clauses", "literals", "bytes", "sha256"] as const),
  ...(["dataset", "rows", "seed", "objective", "optimum", "bound", "encoding"] as const),
  ...(["options", "dataDigest", "encodingDigest", "treesat", "format", "version"] as const),
];

/** The cells of a row. A manifest that a user writes needs only `file` and `expected`. */
export type Entry = { readonly file: string; readonly expected: string } & {
  readonly [Column in (typeof COLUMNS)[number]]?: string;
};

export const answerOf = ({ expected }: Entry): Answer =>
  expected === "SAT" || expected === "UNSAT" ? expected : Number(expected);

/** Whether treesat wrote the row, so that rewriting the manifest loses nothing of it. */
export const isGenerated = (entry: Entry): boolean =>
  entry.format === FORMAT && Object.keys(entry).length === COLUMNS.length;

export async function readManifest(path: string): Promise<Entry[]> {
  const text = await readText(path);
  const [header = [], ...rows] = within(path, () => parseCsv(text));
  const absent = ["file", "expected"].find((column) => !header.includes(column));
  if (absent) throw new InputError(`${path}: a suite's manifest needs the column "${absent}"`);
  const files = new Set<string>();
  return rows.map((row, at) =>
    within(`${path}, row ${at + 1}`, () => {
      const entry = Object.fromEntries(header.map((name, column) => [name, row[column]])) as Entry;
      checkEntry(entry);
      if (files.has(entry.file)) throw new InputError(`"${entry.file}" is listed twice`);
      files.add(entry.file);
      return entry;
    }),
  );
}

function checkEntry({ file, expected, format, version }: Entry): void {
  if (format) checkFormat({ format, version: Number(version) }, FORMAT, VERSION);
  if (file === "") throw new InputError("it names no file");
  if (!/^(SAT|UNSAT|\d{1,15})$/.test(expected)) {
    throw new InputError(`expected must be SAT, UNSAT or an optimum, not "${expected}"`);
  }
}

/** Puts 20 rows before 100, and unlike a collator does so the same way on every machine. */
const sortKey = ({ file }: Entry): string => file.replace(/\d+/g, (run) => run.padStart(16, "0"));

/** The rows are sorted, so that the file does not tell in which order they were made. */
export function writeManifest(path: string, entries: Iterable<Entry>): void {
  const rows = [...entries]
    .map((entry) => ({ ...entry, format: FORMAT, version: VERSION, key: sortKey(entry) }))
    .sort((a, b) => ((a.key === b.key ? a.file < b.file : a.key < b.key) ? -1 : 1));
  writeFileAtomically(path, csv(COLUMNS, rows));
}
