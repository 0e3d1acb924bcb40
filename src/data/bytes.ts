import { loadZlib } from "../host/bytes.js";
import { createReadStream, readFile, stat } from "../host/files.js";
import { fileError, InputError } from "../support/errors.js";
import { LIMITS, pastLimit } from "./limits.js";

export const sourceName = (path: string): string => (path === "-" ? "standard input" : path);

/** The content of a file, or of standard input for "-", unpacked if it is gzip. */
export async function readBytes(path: string): Promise<Buffer> {
  const source = sourceName(path);
  const bytes = await readRaw(path).catch((error: unknown) => {
    throw fileError("read", source, error);
  });
  return bytes[0] === 0x1f && bytes[1] === 0x8b ? unpack(bytes, source) : bytes;
}

async function readRaw(path: string): Promise<Buffer> {
  if (path === "-") return collect(process.stdin, sourceName(path));
  const status = await stat(path);
  if (!status.isFile()) return collect(createReadStream(path), path);
  if (status.size > LIMITS.bytes) throw pastLimit(path, "bytes");
  return readFile(path);
}

async function collect(stream: AsyncIterable<Buffer>, source: string, when = ""): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > LIMITS.bytes) throw pastLimit(source, "bytes", when);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks, size);
}

async function unpack(bytes: Buffer, source: string): Promise<Buffer> {
  const { createGunzip } = await loadZlib();
  try {
    return await collect(createGunzip({ chunkSize: 2 ** 20 }).end(bytes), source, " when unpacked");
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`${source}: the gzip data is damaged: ${(error as Error).message}`);
  }
}

const SIGNATURES: readonly (readonly [hex: string, advice: string])[] = [
  ["504b0304", "a spreadsheet or zip archive; save or unpack it as CSV"],
  ["d0cf11e0", "an Excel workbook; save it as CSV"],
  ["5041523115", "a Parquet file; save it as CSV"],
  ["fd377a58", "packed with xz; unpack it first"],
  ["28b52ffd", "packed with zstd; unpack it first"],
  ["425a68393141", "packed with bzip2; unpack it first"],
];

/** Names the common formats that would otherwise be read as a table of nonsense. */
export function refuseOtherFormats(bytes: Buffer, source: string): void {
  const [hex, opening] = [bytes.toString("hex", 0, 8), bytes.toString("latin1", 0, 200)];
  let advice = SIGNATURES.find(([signature]) => hex.startsWith(signature))?.[1];
  if (/^\s*(\[\s*)?\{\s*"[^"]*"\s*:/.test(opening)) advice = "JSON, not a table; save it as CSV";
  if (/^\s*<(!doctype|html|\?xml)/i.test(opening)) advice = "a web page or XML, not a table";
  if (/^\S+ 1:\S+ 2:/.test(opening)) advice = "in LIBSVM's format; save it as CSV";
  if (/\.names$/i.test(source))
    advice = "a description of a data set; its rows are in the .data file";
  if (advice) throw new InputError(`${source}: this is ${advice}`);
}
