import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";

// The slash names the package, where the bare name would mean Node's own module.
export { Buffer } from "buffer/index.js";

export function isAscii(bytes: Uint8Array): boolean {
  for (let at = 0; at < bytes.length; at++) if (bytes[at] > 127) return false;
  return true;
}

export function isUtf8(bytes: Uint8Array): boolean {
  const decoder = new TextDecoder("utf-8", { fatal: true });
  const piece = 2 ** 24;
  try {
    // In pieces, because a large file does not fit in one string.
    for (let at = 0; at < bytes.length; at += piece) {
      decoder.decode(bytes.subarray(at, at + piece), { stream: at + piece < bytes.length });
    }
    return true;
  } catch {
    return false;
  }
}

export function createHash(_: "sha256") {
  const state = sha256.create();
  const hash = {
    update(data: string | Uint8Array) {
      state.update(typeof data === "string" ? utf8ToBytes(data) : data);
      return hash;
    },
    digest: (_: "hex"): string => bytesToHex(state.digest()),
  };
  return hash;
}

export function fromBase64(text: string): Uint8Array {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = characters.charCodeAt(at);
  return bytes;
}
