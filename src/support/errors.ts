import { wordedForCaller } from "./wording.js";

/**
 * Recognised by its name, since an error may come from another copy of its class: a bundle's, or
 * that of the treesat which a user's encoding imports.
 */
export class NamedError extends Error {
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: it is the subclass that is asked about
    return (value instanceof Error && value.name === this.name) || super[Symbol.hasInstance](value);
  }
}

/** An error for the user, whose message names options as its caller spells them. */
class UserError extends NamedError {
  constructor(message?: string, options?: ErrorOptions) {
    super(typeof message === "string" ? wordedForCaller(message) : message, options);
  }
}

/** The caller's mistake: a bad file, option or combination. The command exits with 2. */
export class InputError extends UserError {
  override readonly name: string = "InputError";
}

/** It is proven that no tree meets the request. The command exits with 3. */
export class InfeasibleError extends UserError {
  override readonly name: string = "InfeasibleError";
}

/** A result failed an independent check, so treesat or an encoding is at fault. */
export class VerificationError extends NamedError {
  override readonly name: string = "VerificationError";
}

const SYSTEM_CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  EACCES: "permission denied",
  EISDIR: "it is a folder",
  ENOTDIR: "part of the path is not a folder",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file would pass the size limit",
  EROFS: "the file system is read-only",
};

/** Words a failed system call for the user. Any other error is returned unchanged. */
export function fileError(action: "read" | "write", path: string, error: unknown): unknown {
  if (!(error instanceof Error && "syscall" in error && "code" in error)) return error;
  const cause = SYSTEM_CAUSES[String(error.code)] ?? error.message;
  return new InputError(`${path}: cannot ${action}: ${cause}`);
}
