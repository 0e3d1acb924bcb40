import { type Decoder, standardDecoder } from "./standard-decoder.js";

/** Undefined if the character set is unknown. */
export async function decoderFor(charset: string): Promise<Decoder | undefined> {
  // It knows more sets than the standard decoder, but does not load in every kind of bundle.
  const iconv = await import("iconv-lite").catch(() => undefined);
  if (!iconv) return standardDecoder(charset);
  const { encodingExists, getDecoder } = iconv.default;
  return encodingExists(charset) && !/^(hex|base64)$/i.test(charset)
    ? (getDecoder(charset) as Decoder)
    : undefined;
}
