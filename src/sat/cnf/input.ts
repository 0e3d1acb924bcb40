// The bytes of a formula, proof or answer, from wherever they are and however they are packed.

import { createReadStream } from "../../host/files.js";
import { gunzipPieces } from "../../host/gzip.js";
import { standardInput } from "../../host/streams.js";
import { expecting } from "../../support/arguments.js";
import { fileError, InputError } from "../../support/errors.js";

/** A path (`-` for standard input), text, bytes, or a stream of bytes. */
export type Input = string | { readonly text: string } | Uint8Array | AsyncIterable<Uint8Array>;

const PIECE_BYTES = 1 << 18;
const GZIP_MARK = [0x1f, 0x8b];
const XZ_MARK = [0xfd, 0x37, 0x7a, 0x58, 0x5a, 0x00];

export const INPUT = expecting(
  "a path, { text }, bytes or a stream of bytes",
  (value) =>
    (typeof value === "string" && value !== "") ||
    value instanceof Uint8Array ||
    typeof Object(value).text === "string" ||
    Symbol.asyncIterator in Object(value),
);

/** For messages. `unnamed` stands for an input that is no file. */
export function nameOfInput(input: Input, unnamed: string): string {
  if (typeof input !== "string") return unnamed;
  return input === "-" ? "standard input" : input;
}

/** Unpacks gzip and xz, which it knows by their first bytes. Failures are `InputError`s. */
export async function* piecesOf(input: Input, name: string): AsyncGenerator<Uint8Array> {
  const raw = rawPieces(input);
  try {
    let head: Uint8Array = new Uint8Array(0);
    while (head.length < XZ_MARK.length) {
      const next = await raw.next();
      if (next.done) break;
      head = joined([head, next.value]);
    }
    const whole = (async function* () {
      yield head;
      yield* raw;
    })();
    const startsWith = (mark: number[]): boolean => mark.every((byte, at) => head[at] === byte);
    if (startsWith(GZIP_MARK)) yield* gunzipPieces(whole);
    else if (startsWith(XZ_MARK)) yield* (await import("./xz.js")).unxzPieces(whole, name);
    else yield* whole;
  } catch (error) {
    if (!String(Object(error).code).startsWith("Z_")) throw fileError("read", name, error);
    throw new InputError(`${name}: the gzip data is damaged or cut short`);
  } finally {
    // Not awaited: a read from an idle pipe would hold it up.
    raw.return(undefined).catch(() => {});
  }
}

async function* rawPieces(input: Input): AsyncGenerator<Uint8Array> {
  if (input === "-") yield* standardInput();
  else if (typeof input === "string") {
    yield* createReadStream(input, { highWaterMark: PIECE_BYTES });
  } else if (input instanceof Uint8Array) {
    for (let at = 0; at < input.length; at += PIECE_BYTES) {
      yield input.subarray(at, at + PIECE_BYTES);
    }
  } else if (Symbol.asyncIterator in input) {
    // A stream that was given an encoding yields strings.
    for await (const piece of input) yield* rawPieces(bytesOf(piece));
  } else yield* rawPieces(bytesOf(input.text));
}

function bytesOf(piece: Uint8Array | string): Uint8Array {
  if (piece instanceof Uint8Array) return piece;
  if (typeof piece === "string") return new TextEncoder().encode(piece);
  throw new InputError("a stream must yield bytes or text");
}

/** Just under the longest string. */
const MOST_TEXT_BYTES = 500 * 2 ** 20;

export async function textOf(input: Input, name: string): Promise<string> {
  const pieces: Uint8Array[] = [];
  let length = 0;
  for await (const piece of piecesOf(input, name)) {
    pieces.push(piece);
    length += piece.length;
    if (length > MOST_TEXT_BYTES) throw new InputError(`${name}: it is past the limit of 500 MB`);
  }
  const bytes = joined(pieces);
  // PowerShell redirects output as UTF-16.
  const isWide = bytes[0] === 0xff && bytes[1] === 0xfe;
  return new TextDecoder(isWide ? "utf-16le" : "utf-8").decode(bytes);
}

export function joined(pieces: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(pieces.reduce((total, { length }) => total + length, 0));
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}
