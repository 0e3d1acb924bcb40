import { AtomicFile } from "../../host/atomic-file.js";
import { createHash } from "../../host/bytes.js";
import { existsSync, mkdirSync } from "../../host/files.js";
import { join } from "../../host/paths.js";
import type { Dialect } from "../../sat/cnf/dimacs-writer.js";
import { type Build, streamFormula, type WriteOptions } from "../../sat/cnf/formula-file.js";
import { fileError, InputError } from "../../support/errors.js";
import { digestOf } from "../plan/digests.js";
import { isFile } from "../plan/patterns.js";
import { type Entry, isGenerated, MANIFEST, readManifest, writeManifest } from "./manifest.js";

/** Cells that decide a formula's bytes, together with its name. */
export type Origin = Partial<Entry>;

/** A suite on disk. A formula enters the manifest once it is whole, so a kill leaves a sound suite. */
export class SuiteFolder {
  private constructor(
    private readonly path: string,
    private readonly entries: Map<string, Entry>,
  ) {}

  static async open(path: string): Promise<SuiteFolder> {
    if (isFile(path)) throw new InputError(`${path}: it is a file, and a suite needs a folder`);
    try {
      mkdirSync(path, { recursive: true });
    } catch (error) {
      throw fileError("write", path, error);
    }
    const manifest = join(path, MANIFEST);
    const entries = existsSync(manifest) ? await readManifest(manifest) : [];
    if (!entries.every(isGenerated)) {
      throw new InputError(`${manifest}: it has rows or columns of yours; use another folder`);
    }
    return new SuiteFolder(path, new Map(entries.map((entry) => [entry.file, entry])));
  }

  /** The row of a formula that an earlier run made from the same origin. */
  recall(file: string, origin: Origin): Entry | undefined {
    const entry = this.entries.get(file);
    const isSame = ([key, cell]: [string, string]): boolean => entry?.[key as keyof Entry] === cell;
    return Object.entries(origin).every(isSame) ? entry : undefined;
  }

  async isIntact({ file, sha256 }: Entry): Promise<boolean> {
    const path = join(this.path, file);
    return isFile(path) && (await digestOf(path)) === sha256;
  }

  async add(
    entry: Entry,
    build: Build,
    options: WriteOptions & { readonly dialect: Dialect },
  ): Promise<Entry> {
    const file = new AtomicFile(join(this.path, entry.file));
    try {
      const hash = createHash("sha256");
      let bytes = 0;
      const write = (chunk: Uint8Array): void => {
        hash.update(chunk);
        bytes += chunk.length;
        file.write(chunk);
      };
      const { variables, clauses, literals } = (await streamFormula(write, build, options)).size;
      file.commit();
      const added = {
        ...entry,
        variables: String(variables),
        clauses: String(clauses),
        literals: String(literals),
        bytes: String(bytes),
        sha256: hash.digest("hex"),
      };
      this.entries.set(entry.file, added);
      writeManifest(join(this.path, MANIFEST), this.entries.values());
      return added;
    } finally {
      file.discard();
    }
  }
}
