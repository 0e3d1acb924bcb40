import { createHash } from "../../host/bytes.js";
import { createReadStream } from "../../host/files.js";
import { resolve } from "../../host/paths.js";
import { fileError } from "../../support/errors.js";
import { isFile } from "./patterns.js";

/** SHA-256, in hexadecimal. */
export async function digestOf(file: string): Promise<string> {
  const hash = createHash("sha256");
  try {
    for await (const chunk of createReadStream(file)) hash.update(chunk);
  } catch (error) {
    throw fileError("read", file, error);
  }
  return hash.digest("hex");
}

/** Reads each file once. */
export class Digests {
  private readonly known = new Map<string, string>();

  constructor(private readonly folder: string) {}

  async of(file: string): Promise<string> {
    const digest = this.known.get(file) ?? (await digestOf(file));
    this.known.set(file, digest);
    return digest;
  }

  /** The digests of the values that name files, such as an encoding's module. */
  async named(holders: readonly object[]): Promise<Record<string, string>> {
    const digests: [string, string][] = [];
    for (const value of holders.flatMap((holder) => Object.values(holder).flat())) {
      if (typeof value !== "string" || !/[./\\]/.test(value)) continue;
      const file = resolve(this.folder, value);
      if (isFile(file)) digests.push([value, await this.of(file)]);
    }
    return Object.fromEntries(digests);
  }
}
