export { Buffer, isAscii, isUtf8 } from "node:buffer";
export { createHash } from "node:crypto";

export const fromBase64 = (text: string): Uint8Array => Buffer.from(text, "base64");
