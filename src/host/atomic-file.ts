import { fileError } from "../support/errors.js";
import * as fs from "./files.js";
import { basename, dirname, join } from "./paths.js";

/** A file that appears under its name only when complete. Call `commit` or `discard`. */
export class AtomicFile {
  private readonly destination: string;
  /** Absent for a device or pipe, which is written directly: renaming would replace it. */
  private readonly draft?: string;
  private descriptor?: number;

  constructor(readonly path: string) {
    const existing = this.attempt(() => fs.statSync(path, { throwIfNoEntry: false }));
    this.destination = existing?.isFile() ? fs.realpathSync(path) : path;
    if (!existing || existing.isFile()) {
      removeAbandonedDrafts(this.destination);
      const unique = `${process.pid}-${Math.random().toString(36).slice(2, 8)}`;
      this.draft = join(dirname(this.destination), `${draftPrefix(this.destination)}${unique}`);
    }
    this.descriptor = this.attempt(() => fs.openSync(this.draft ?? path, "w", existing?.mode));
  }

  write(content: string | Uint8Array): void {
    const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
    for (let done = 0; done < bytes.length; ) {
      done += this.attempt(() => fs.writeSync(this.descriptor ?? -1, bytes, done));
    }
  }

  commit(): void {
    this.attempt(() => {
      if (this.draft) fs.fsyncSync(this.descriptor ?? -1);
      this.close();
      if (this.draft) fs.renameSync(this.draft, this.destination);
    });
  }

  /** Harmless after `commit`, so it suits a `finally` block. */
  discard(): void {
    this.close();
    if (this.draft) fs.rmSync(this.draft, { force: true });
  }

  private close(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }

  private attempt<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw fileError("write", this.path, error);
    }
  }
}

export function writeFileAtomically(path: string, content: string | Uint8Array): void {
  const file = new AtomicFile(path);
  try {
    file.write(content);
    file.commit();
  } finally {
    file.discard();
  }
}

/** Fails now, rather than after a long run, if `path` cannot be written. */
export function assertWritable(path: string): void {
  if (!fs.existsSync(path) || !fs.statSync(path).isFIFO()) new AtomicFile(path).discard();
}

const draftPrefix = (path: string): string => `.${basename(path)}.treesat-draft-`;

/** A process killed outright cannot clean up, so the next writer of the same file does. */
function removeAbandonedDrafts(path: string): void {
  const prefix = draftPrefix(path);
  try {
    for (const name of fs.readdirSync(dirname(path))) {
      if (!name.startsWith(prefix)) continue;
      if (!isRunning(Number.parseInt(name.slice(prefix.length), 10))) {
        fs.rmSync(join(dirname(path), name));
      }
    }
  } catch {
    // Opening the draft reports a missing or closed folder.
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== "ESRCH";
  }
}
