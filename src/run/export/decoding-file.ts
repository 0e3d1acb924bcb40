// The file beside a formula that holds all that is needed to make sense of a model.

import { createHash } from "../../host/bytes.js";
import { existsSync } from "../../host/files.js";
import type { FormulaSize } from "../../sat/cnf/families.js";
import type { Fingerprint } from "../../sat/cnf/model-check.js";
import { withoutPackingSuffix } from "../../sat/cnf/output.js";
import { InputError } from "../../support/errors.js";
import type { StoredDataset } from "./stored-dataset.js";

const FORMAT = "treesat-decoding";
const VERSION = 1;

export interface Decoding {
  /** What the formula describes, such as `tree`. It decides the shape of `details`. */
  readonly subject: string;
  readonly details: unknown;
  readonly formula: FormulaSize & Fingerprint;
  readonly names: readonly [name: string, key: number | null, first: number, ...shape: number[]][];
  readonly dataset: StoredDataset;
}

export const decodingPathOf = (formulaPath: string): string => `${formulaPath}.decoding.json`;

/** The formula may have been packed or unpacked since it was written. */
export function findDecodingFile(formulaPath: string): string {
  if (formulaPath === "-") {
    throw new InputError("a formula from standard input needs --decoding-file");
  }
  const bare = withoutPackingSuffix(formulaPath);
  const paths = [formulaPath, bare, `${bare}.gz`].map(decodingPathOf);
  return paths.find((path) => existsSync(path)) ?? paths[0];
}

const sha256Of = (text: string): string => createHash("sha256").update(text).digest("hex");

export function decodingText(decoding: Decoding): string {
  const body = JSON.stringify(decoding);
  return `{"format":"${FORMAT}","version":${VERSION},"sha256":"${sha256Of(body)}","decoding":${body}}\n`;
}

export function parseDecoding(text: string, path: string): Decoding {
  let file: { format?: string; version?: number; sha256?: string; decoding?: Decoding } | null;
  try {
    file = JSON.parse(text);
  } catch (error) {
    throw new InputError(`${path}: it is not valid JSON: ${(error as Error).message}`);
  }
  if (file?.format !== FORMAT) throw new InputError(`${path}: it is not a decoding file`);
  if (file.version !== VERSION) {
    throw new InputError(
      `${path}: it has version ${file.version}, and this treesat reads ${VERSION}; upgrade treesat`,
    );
  }
  if (!file.decoding || sha256Of(JSON.stringify(file.decoding)) !== file.sha256) {
    throw new InputError(`${path}: it was damaged or edited; encode again`);
  }
  return file.decoding;
}
