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

/** The words that are a flag's value, not prose, when they follow it. */
const CHOICES =
  "errors|size|depth-size|depth|majority|sat|search|cadical|oll|uniform|quantile|squared|" +
  "pessimistic|bayesian|tree|fit|diverse|rules|boxes|density|leaves|branches|list|fast|svm|linear|runs";

const QUOTED = /"(?:[^"\\\n]|\\.)*"|`[^`\n]*`/;
/** A flag is a word of its own, so `my--file.csv` and `--file.csv` are none. */
const WORD_END = String.raw`(?=$|[\s,;)]|[.:](?:\s|$))`;
const FLAG = String.raw`(?<=^|[\s(])--([a-z]+(?:-[a-z]+)*)(?: (${CHOICES}|yes|no|""|\d+))?${WORD_END}`;
const QUOTED_OR_FLAG = new RegExp(`${QUOTED.source}|${FLAG}`, "g");

/** Values that a program spells otherwise than as a quoted word or a number. */
const VALUES: Readonly<Record<string, string>> = { yes: "true", no: "false", '""': "[]" };

/** `--max-depth` becomes `maxDepth`, and `--engine sat` `engine: "sat"`. Quoted text is the user's. */
export function withOptionNames(message: string): string {
  const respell = (found: string, flag?: string, value?: string, at?: number): string => {
    if (flag === undefined) return found;
    const name = flag.replace(/^no-/, "").replace(/-(.)/g, (_, letter) => letter.toUpperCase());
    if (flag.startsWith("no-")) return `${name}: false`;
    if (value) return `${name}: ${VALUES[value] ?? (/^\d/.test(value) ? value : `"${value}"`)}`;
    // Within a sentence, a name such as "ignore" would pass for an ordinary word.
    return name === flag && at !== 0 ? `\`${name}\`` : name;
  };
  return message.replace(QUOTED_OR_FLAG, respell);
}
