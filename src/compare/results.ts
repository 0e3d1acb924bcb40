import { writeFileAtomically } from "../host/atomic-file.js";
import type { Buffer } from "../host/bytes.js";
import * as fs from "../host/files.js";
import {
  ARRAY,
  checkArgument,
  either,
  listOf,
  NUMBER,
  optional,
  PATH,
  shaped,
  TEXT,
} from "../support/arguments.js";
import { fileError, InputError } from "../support/errors.js";
import { checkFormat, isPlainObject, within } from "./checks.js";
import { lastOfEach } from "./collections.js";
import { RESULT_FORMAT, RESULT_VERSION, type RunRecord, STATUSES, slotOf } from "./record.js";

const NEWLINE = 10;
const LINE_START = `{"format":"${RESULT_FORMAT}"`;

/** Whether a file of JSON Lines holds results rather than data. */
export const startsWithResult = (text: string): boolean =>
  text.split("\n", 1)[0].includes(`"${RESULT_FORMAT}"`);

const lineOf = (record: RunRecord): string => `${JSON.stringify(record)}\n`;

/** The records of result files, without those that a later line of the same file replaces. */
export async function readResults(paths: string | readonly string[]): Promise<RunRecord[]> {
  checkArgument("readResults", "paths", paths, either(PATH, listOf(PATH)));
  return [paths].flat().flatMap((path) => lastOfEach(load(path).records, slotOf));
}

/** Replaces the file. Of several records of one run, the last is kept. */
export async function writeResults(path: string, records: readonly RunRecord[]): Promise<void> {
  checkArgument("writeResults", "path", path, PATH);
  checkRecords("writeResults", records);
  writeFileAtomically(path, lastOfEach(records, slotOf).map(lineOf).join(""));
}

/** A result file open for appending. Each record is on the disk before `append` returns. */
export class ResultLog {
  readonly earlier: readonly RunRecord[];

  constructor(private readonly path: string) {
    this.write("");
    const { records, bytes, intact } = load(path);
    this.earlier = records;
    if (intact < bytes.length) fs.truncateSync(path, intact);
    if (intact > 0 && bytes[intact - 1] !== NEWLINE) this.write("\n");
  }

  append(record: RunRecord): void {
    this.write(lineOf(record));
  }

  private write(text: string): void {
    if (fs.existsSync(this.path) && !fs.statSync(this.path).isFile()) {
      throw new InputError(`${this.path}: results need a regular file, which can be read back`);
    }
    try {
      fs.appendFileSync(this.path, text, { flush: true });
    } catch (error) {
      throw fileError("write", this.path, error);
    }
  }
}

/** `intact` is the length without a last line that a killed writer left unfinished. */
function load(path: string): { records: RunRecord[]; bytes: Buffer; intact: number } {
  let bytes: Buffer;
  try {
    bytes = fs.readFileSync(path);
  } catch (error) {
    throw fileError("read", path, error);
  }
  const records: RunRecord[] = [];
  for (let start = 0, number = 1; start < bytes.length; number++) {
    const newline = bytes.indexOf(NEWLINE, start);
    const end = newline < 0 ? bytes.length : newline;
    const line = bytes.toString("utf8", start, end).trim();
    const value = jsonOf(line);
    const isCut = value === undefined && LINE_START.startsWith(line.slice(0, LINE_START.length));
    if (isCut && newline < 0) return { records, bytes, intact: start };
    if (line !== "") records.push(within(`${path}, line ${number}`, () => checked(value)));
    start = end + 1;
  }
  return { records, bytes, intact: bytes.length };
}

function jsonOf(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}

const isText = (value: unknown): boolean => typeof value === "string";
const isOptionalNumber = (value: unknown): boolean => value === undefined || Number.isFinite(value);

const FAMILY = shaped("a family", {
  name: TEXT,
  variables: NUMBER,
  clauses: NUMBER,
  literals: NUMBER,
});

const FIELDS: readonly [readonly (keyof RunRecord)[], (value: unknown) => boolean][] = [
  [["key", "mode", "dataset", "dataDigest", "group", "contestant", "finished"], isText],
  [["position", "seed", "timeLimit", "seconds"], Number.isFinite],
  [["cost", "lowerBound", "splits", "depth", "reference", "peakMegabytes"], isOptionalNumber],
  [["problem", "dataOptions", "options", "fileDigests", "versions", "machine"], isPlainObject],
  [["status"], (value) => STATUSES.some((status) => status === value)],
  [["trace"], (value) => Array.isArray(value) && value.every(Array.isArray)],
  [["families"], optional(listOf(FAMILY)).accepts],
  [["alias"], optional(TEXT).accepts],
  [["expected"], optional(either(TEXT, NUMBER)).accepts],
];

export function checkRecords(caller: string, records: readonly RunRecord[]): void {
  const expected = { ...ARRAY, expects: "an array, such as the records that compare gives" };
  checkArgument(caller, "records", records, expected);
  for (const [at, record] of records.entries()) {
    within(`${caller}: records[${at}]`, () => checked(record));
  }
}

function checked(value: unknown): RunRecord {
  checkFormat(value, RESULT_FORMAT, RESULT_VERSION);
  const record = value as RunRecord;
  const wrong = FIELDS.flatMap(([keys, accepts]) => keys.filter((key) => !accepts(record[key])));
  if (wrong.length > 0) throw new InputError(`the record lacks a valid ${wrong.join(", ")}`);
  return record;
}
