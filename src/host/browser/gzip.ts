import { Gunzip, type GzipOptions, gzipSync } from "fflate";
import { Buffer } from "./bytes.js";

export const gzip = (bytes: Uint8Array, level: GzipOptions["level"] = 6): Uint8Array =>
  gzipSync(bytes, { level, mtime: 0 });

/** Small steps keep each unpacked piece small, so that the reader can give up on a huge file. */
const STEP_BYTES = 2 ** 16;

export async function* gunzipPieces(
  packed: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
): AsyncIterable<Uint8Array> {
  const pieces: Uint8Array[] = [];
  const unpacker = new Gunzip((piece) => pieces.push(Buffer.from(piece)));
  for await (const bytes of packed) {
    for (let at = 0; at < bytes.length; at += STEP_BYTES) {
      unpacker.push(bytes.subarray(at, at + STEP_BYTES));
      yield* pieces.splice(0);
    }
  }
  unpacker.push(new Uint8Array(), true);
  yield* pieces;
}
