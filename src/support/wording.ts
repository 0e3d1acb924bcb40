// Messages are written once, with the command's flags: "use --max-depth". The errors of
// `errors.ts` respell them for a program that calls the library: "use maxDepth".

/** On `globalThis`, since a bundle has a copy of this module of its own. */
const KEEP_FLAGS = Symbol.for("treesat.keepFlagsInErrors");
const shared = globalThis as { [KEEP_FLAGS]?: boolean };

/** For the command, and for threads and processes whose errors are thrown again by their parent. */
export function keepFlagsInErrors(keep = true): void {
  shared[KEEP_FLAGS] = keep;
}

export const wordedForCaller = (message: string): string =>
  shared[KEEP_FLAGS] ? message : withOptionNames(message);

export const withOptionNames = (message: string): string => message;
