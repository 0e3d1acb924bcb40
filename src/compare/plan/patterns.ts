import { readdirSync, statSync } from "../../host/files.js";
import { join, parse, resolve } from "../../host/paths.js";
import { InputError } from "../../support/errors.js";
import { distinct } from "../collections.js";

function matcher(pattern: string): RegExp {
  const literal = pattern.replace(/[.+^${}()|[\]\\]/g, "\\$&");
  return new RegExp(`^${literal.replace(/\*+/g, ".*").replaceAll("?", ".")}$`, "s");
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

/** The files that `pattern` names under the first of `roots` that has any, sorted. */
export function findFiles(pattern: string, roots: readonly string[]): Found[] {
  for (const root of roots) {
    const paths = isFile(resolve(root, pattern)) ? [pattern] : expand(pattern, root);
    const found = paths.map((path) => ({ path, file: resolve(root, path) }));
    const files = found.filter(({ file }) => isFile(file));
    if (files.length > 0) return files;
  }
  if (parse(pattern).root) throw new InputError(`${pattern}: no such file`);
  throw new InputError(
    `${pattern}: no such file under ${roots.join(" or ")}; --data-root or TREESAT_DATA names the folder of the data`,
  );
}

function expand(pattern: string, root: string): string[] {
  const { root: start } = parse(pattern);
  let paths = [start];
  for (const part of pattern.slice(start.length).split("/")) {
    const expression = matcher(part);
    const namesIn = (folder: string): string[] =>
      attempt(() => readdirSync(resolve(root, folder)), [])
        .filter((name) => expression.test(name) && (part.startsWith(".") || !name.startsWith(".")))
        .sort();
    paths = paths.flatMap((folder) =>
      (/[*?]/.test(part) ? namesIn(folder) : [part]).map((name) => join(folder, name)),
    );
  }
  return paths;
}

/** A path that cannot be looked at matches nothing. */
function attempt<T>(look: () => T, otherwise: T): T {
  try {
    return look();
  } catch {
    return otherwise;
  }
}
