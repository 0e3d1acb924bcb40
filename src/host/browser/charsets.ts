import { type Decoder, standardDecoder } from "../standard-decoder.js";

export const decoderFor = async (charset: string): Promise<Decoder | undefined> =>
  standardDecoder(charset);
