export { Buffer, isAscii, isUtf8 } from "node:buffer";

interface Hash {
  update(data: string | Uint8Array): Hash;
  digest(encoding: "hex"): string;
}

/** Node's module is slow to load, and most runs hash nothing. */
export const createHash = (algorithm: "sha256"): Hash =>
  process.getBuiltinModule("node:crypto").createHash(algorithm);

export const fromBase64 = (text: string): Uint8Array => Buffer.from(text, "base64");
