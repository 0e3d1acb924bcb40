// From a path, text, bytes or a stream to the bytes of a file.
import { Buffer } from "../host/bytes.js";
import { createReadStream, readFile, stat } from "../host/files.js";
import { standardInput } from "../host/streams.js";
import { expecting } from "../support/arguments.js";
import { fileError, InputError } from "../support/errors.js";
import { LIMITS, pastLimit } from "./limits.js";

type Piece = Uint8Array | string;

/** A web `ReadableStream`, by the part of it that is used. */
interface WebStream {
  getReader(): {
    read(): Promise<{ done: boolean; value?: Piece }>;
    cancel(): Promise<void>;
  };
}

/** A file's content. With `text` and `bytes`, `name` is for messages, as a `File`'s is. */
export type Content =
  | { readonly text: string; readonly name?: string }
  | { readonly bytes: Uint8Array | ArrayBuffer; readonly name?: string }
  | { stream(): WebStream; readonly name?: string }
  | Uint8Array
  | ArrayBuffer
  | AsyncIterable<Piece>
  | WebStream;

const isBytes = (value: unknown): value is Uint8Array | ArrayBuffer =>
  ArrayBuffer.isView(value)
    ? "BYTES_PER_ELEMENT" in value && value.BYTES_PER_ELEMENT === 1
    : value instanceof ArrayBuffer;

export const CONTENT = expecting("{ text }, bytes or a stream", (value) => {
  if (typeof value !== "object" || value === null) return false;
  const fields = value as Record<string | symbol, unknown>;
  const methods = [fields.stream, fields.getReader, fields[Symbol.asyncIterator]];
  return (
    typeof fields.text === "string" ||
    isBytes(value) ||
    isBytes(fields.bytes) ||
    methods.some((method) => typeof method === "function")
  );
});

export const sourceName = (path: string): string => (path === "-" ? "standard input" : path);

/** @internal The content of a file, or of standard input for "-", unpacked if it is gzip. */
export async function readBytes(path: string): Promise<Buffer> {
  const source = sourceName(path);
  const bytes = await readRaw(path).catch((error: unknown) => {
    throw fileError("read", source, error);
  });
  return unpacked(bytes, source);
}

/** @internal A string is a path, unless it has a line break and no file has it for a name. */
export async function readSource(
  given: string | Content,
): Promise<{ source: string; bytes: Buffer }> {
  if (typeof given === "string") {
    if (/[\r\n]/.test(given) && !(await exists(given))) return readSource({ text: given });
    return { source: sourceName(given), bytes: await readBytes(given) };
  }
  const named = ["name", "path"].map((key) => Reflect.get(given, key));
  const source = named.find((name) => typeof name === "string" && name !== "") ?? "the data";
  const bytes = await collect(piecesOf(given), source).catch((error: unknown) => {
    throw fileError("read", source, error);
  });
  return { source, bytes: await unpacked(bytes, source) };
}

async function exists(path: string): Promise<boolean> {
  try {
    return Boolean(await stat(path));
  } catch {
    // A browser has no files, and most text is too long for a file's name.
    return false;
  }
}

async function* piecesOf(content: Content): AsyncIterable<unknown> {
  if (isBytes(content)) yield content;
  else if ("stream" in content) yield* piecesOf(content.stream());
  else if (Symbol.asyncIterator in content) yield* content;
  else if ("text" in content) yield content.text;
  else if ("bytes" in content) yield content.bytes;
  else {
    // Not every browser can iterate over a stream.
    const reader = content.getReader();
    try {
      for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
    } finally {
      await reader.cancel();
    }
  }
}

async function readRaw(path: string): Promise<Buffer> {
  if (path === "-") return collect(standardInput(), sourceName(path));
  const status = await stat(path);
  if (!status.isFile()) return collect(createReadStream(path), path);
  if (status.size > LIMITS.bytes) throw pastLimit(path, "bytes");
  return readFile(path);
}

async function collect(pieces: AsyncIterable<unknown>, source: string, when = ""): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const piece of pieces) {
    const chunk = bufferOf(piece, source);
    size += chunk.length;
    if (size > LIMITS.bytes) throw pastLimit(source, "bytes", when);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks, size);
}

function bufferOf(piece: unknown, source: string): Buffer {
  if (typeof piece === "string") return Buffer.from(piece);
  if (piece instanceof ArrayBuffer) return Buffer.from(piece);
  if (ArrayBuffer.isView(piece))
    return Buffer.from(piece.buffer, piece.byteOffset, piece.byteLength);
  throw new InputError(`${source}: a stream must give bytes or text; pass objects as an array`);
}

async function unpacked(bytes: Buffer, source: string): Promise<Buffer> {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  const { gunzipPieces } = await import("../host/gzip.js");
  try {
    return await collect(gunzipPieces([bytes]), source, " when unpacked");
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`${source}: the gzip data is damaged: ${(error as Error).message}`);
  }
}
