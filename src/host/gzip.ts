import { pipeline, Readable } from "node:stream";
import * as zlib from "node:zlib";

export const gzip = (bytes: Uint8Array, level = 6): Uint8Array => zlib.gzipSync(bytes, { level });

/** Unpacks as the pieces are read, so that the whole never has to fit in memory. */
export const gunzipPieces = (
  packed: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
): AsyncIterable<Uint8Array> =>
  // A failure reaches the reader through the last stream.
  pipeline(Readable.from(packed), zlib.createGunzip({ chunkSize: 1 << 18 }), () => {});
