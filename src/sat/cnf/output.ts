import { AtomicFile } from "../../host/atomic-file.js";
import { gzip } from "../../host/gzip.js";
import { standardOutput } from "../../host/streams.js";
import { InputError } from "../../support/errors.js";

/** Where text goes. It ends with `commit`, and then or on failure with `discard`. */
export interface Output {
  /** The caller may reuse `chunk`. */
  write(chunk: Uint8Array): void;
  /** A promise to await while the reader is behind. */
  drained?(): Promise<void> | undefined;
  commit(): void;
  discard(): void;
}

/** Formulas repeat so much that higher levels take far longer to save a few percent. */
const GZIP_LEVEL = 4;

export const withoutPackingSuffix = (path: string): string => path.replace(/\.[gx]z$/i, "");

/** Standard output for `-`, or else a file that appears only when whole, packed if named `.gz`. */
export function openOutput(path: string): Output {
  if (path === "-") return toStandardOutput();
  if (/\.xz$/i.test(path)) {
    throw new InputError(`${path}: xz is only read; write .gz, or pipe standard output through xz`);
  }
  const file = new AtomicFile(path);
  if (!/\.gz$/i.test(path)) return file;
  return {
    // A gzip file may be any number of members, one after another.
    write: (chunk) => file.write(gzip(chunk, GZIP_LEVEL)),
    commit: () => file.commit(),
    discard: () => file.discard(),
  };
}

function toStandardOutput(): Output {
  const stream = standardOutput();
  let written: Promise<void> | undefined;
  return {
    write(chunk) {
      written = new Promise((resolve) => stream.write(Uint8Array.from(chunk), () => resolve()));
    },
    drained: () => (stream.writableNeedDrain ? written : undefined),
    commit() {},
    discard() {},
  };
}
