import { readdirSync, statSync } from "../../host/files.js";
import { parse, type posix, resolve, sep } from "../../host/paths.js";
import { InputError } from "../../support/errors.js";
import { distinct } from "../collections.js";

function matcher(pattern: string, ignoreCase = false): RegExp {
  const literal = pattern.replace(/[.+^${}()|[\]\\]/g, "\\$&");
  return new RegExp(
    `^${literal.replace(/\*+/g, ".*").replaceAll("?", ".")}$`,
    ignoreCase ? "si" : "s",
  );
}

/** Keeps the items that a pattern names, and drops those that a pattern after `!` names. */
export function select<T>(
  what: string,
  items: readonly T[],
  namesOf: (item: T) => readonly string[],
  patterns: readonly string[] = [],
): T[] {
  const named = (pattern: string): T[] => {
    const expression = matcher(pattern);
    const found = items.filter((item) => namesOf(item).some((name) => expression.test(name)));
    if (found.length > 0) return found;
    const names = distinct(items.map((item) => namesOf(item)[0]));
    const listed = `${names.slice(0, 20).join(", ")}${names.length > 20 ? ", …" : ""}`;
    throw new InputError(`no ${what} is called "${pattern}"; there are ${listed}`);
  };
  const wanted = patterns.filter((pattern) => !pattern.startsWith("!"));
  const unwanted = patterns.filter((pattern) => pattern.startsWith("!"));
  const kept = new Set(wanted.length > 0 ? wanted.flatMap(named) : items);
  for (const item of unwanted.flatMap((pattern) => named(pattern.slice(1)))) kept.delete(item);
  if (kept.size === 0) throw new InputError(`the selection leaves no ${what}`);
  return items.filter((item) => kept.has(item));
}

export function isFile(path: string): boolean {
  return attempt(() => statSync(path).isFile(), false);
}

export interface Found {
  /** As the pattern spells it. */
  readonly path: string;
  readonly file: string;
}

/** What matching needs of a system, so that Windows's rules can be tested anywhere. */
export interface FileSystem {
  readonly paths: Pick<typeof posix, "parse" | "resolve" | "sep">;
  isFile(path: string): boolean;
  namesIn(folder: string): string[];
}

const THIS_SYSTEM: FileSystem = {
  paths: { parse, resolve, sep },
  isFile,
  namesIn: (folder) => attempt(() => readdirSync(folder), []),
};

/** The files that `pattern` names under the first of `roots` that has any, sorted. */
export function findFiles(
  pattern: string,
  roots: readonly string[],
  system = THIS_SYSTEM,
): Found[] {
  for (const root of roots) {
    const files = matchesUnder(root, pattern, system);
    if (files.length > 0) return files;
  }
  if (system.paths.parse(pattern).root) throw new InputError(`${pattern}: no such file`);
  throw new InputError(
    `${pattern}: no such file under ${roots.join(" or ")}; --data-root or TREESAT_DATA names the folder of the data`,
  );
}

/** Does what a Unix shell would have done, and cmd.exe and PowerShell leave undone. */
export function expandArgument(pattern: string): string[] {
  const paths = matchesUnder(".", pattern, THIS_SYSTEM).map(({ path }) => path);
  return paths.length > 0 ? paths : [pattern];
}

function matchesUnder(root: string, pattern: string, system: FileSystem): Found[] {
  const located = (path: string): Found => ({ path, file: system.paths.resolve(root, path) });
  const paths = system.isFile(located(pattern).file) ? [pattern] : expand(pattern, root, system);
  return paths.map(located).filter(({ file }) => system.isFile(file));
}

/** Folders are joined by `/` on every system, so that references and results name files alike. */
function expand(pattern: string, root: string, { paths, namesIn }: FileSystem): string[] {
  const onWindows = paths.sep === "\\";
  const { root: start } = paths.parse(pattern);
  const parts = pattern.slice(start.length).split(onWindows ? /[\\/]/ : "/");
  let found: string[][] = [[]];
  for (const part of parts.filter((each) => each !== "" && each !== ".")) {
    const expression = matcher(part, onWindows);
    const matchesIn = (folder: string[]): string[] =>
      namesIn(paths.resolve(root, start + folder.join("/")))
        .filter((name) => expression.test(name) && (part.startsWith(".") || !name.startsWith(".")))
        .sort();
    found = found.flatMap((folder) =>
      (/[*?]/.test(part) ? matchesIn(folder) : [part]).map((name) => [...folder, name]),
    );
  }
  return found.map((names) => start + names.join("/"));
}

/** A path that cannot be looked at matches nothing. */
function attempt<T>(look: () => T, otherwise: T): T {
  try {
    return look();
  } catch {
    return otherwise;
  }
}
