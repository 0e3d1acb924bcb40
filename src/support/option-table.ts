import { describeValue, type Expected, expecting, FUNCTION, isRecord } from "./arguments.js";
import { InputError } from "./errors.js";

/**
 * One option, declared once for the library's validation and the command's flags and help.
 * The flag is the option's key in kebab case.
 */
export interface OptionSpec {
  readonly help: string;
  /** The value's name in the help. A switch has none. */
  readonly placeholder?: string;
  /** Completes "must be …". */
  readonly expects: string;
  accepts(value: unknown): boolean;
  /** Turns command-line text into the library's value. */
  parse(text: string): unknown;
}

export type OptionTable<Options> = { readonly [Key in keyof Options]-?: OptionSpec };

export const flagOf = (key: string): string =>
  `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

export const parseNumber = (text: string): number | string =>
  text.trim() === "" || Number.isNaN(Number(text)) ? text : Number(text);

/** Accepts a plain object whose values pass. The entries of a Map, say, would go unread. */
export const allValues =
  (check: OptionSpec["accepts"]): OptionSpec["accepts"] =>
  (value) =>
    typeof value === "object" &&
    value !== null &&
    [Object.prototype, null].includes(Object.getPrototypeOf(value)) &&
    Object.values(value).every(check);

export const wholeNumber = (placeholder: string, least: number, help: string): OptionSpec => ({
  help,
  placeholder,
  expects: `a whole number, ${least} or more`,
  accepts: (value) => Number.isSafeInteger(value) && (value as number) >= least,
  parse: parseNumber,
});

export const amount = (placeholder: string, help: string): OptionSpec => ({
  help,
  placeholder,
  expects: "a number, 0 or more",
  accepts: (value) => Number.isFinite(value) && (value as number) >= 0,
  parse: parseNumber,
});

export const choice = (names: readonly string[], help: string): OptionSpec => ({
  help,
  placeholder: names.join("|"),
  expects: `one of ${names.join(", ")}`,
  accepts: (value) => names.includes(value as string),
  parse: (text) => text,
});

export const text = (placeholder: string, help: string): OptionSpec => ({
  help,
  placeholder,
  expects: "text",
  accepts: (value) => typeof value === "string" && value !== "",
  parse: (given) => given,
});

/** A switch. The command offers `--no-NAME` when `byDefault` is true. */
export const toggle = (help: string, byDefault = false): OptionSpec & { byDefault: boolean } => ({
  help,
  byDefault,
  expects: "true or false",
  accepts: (value) => typeof value === "boolean",
  parse: (given) => (given === "true" || given === "false" ? given === "true" : given),
});

const SIGNAL = expecting(
  "an AbortSignal",
  (value) => isRecord(value) && typeof value.addEventListener === "function",
);

/** The options that no flag can give look alike in every function: `signal`, and `onSomething`. */
const hookNamed = (key: string): Expected | undefined =>
  key === "signal" ? SIGNAL : /^on[A-Z]/.test(key) ? FUNCTION : undefined;

/**
 * Refuses unknown keys and unacceptable values. `others` are keys that are allowed too. The caller
 * checks their values, except those of a signal or a callback.
 */
export function checkOptions(
  table: Readonly<Record<string, OptionSpec>>,
  options: object,
  others: readonly string[] = [],
): void {
  if (!isRecord(options)) {
    throw new InputError(`the options must be an object, not ${describeValue(options)}`);
  }
  for (const [key, value] of Object.entries(options)) {
    if (value === undefined) continue;
    const isOther = others.includes(key);
    if (!isOther && !Object.hasOwn(table, key)) {
      const known = [...Object.keys(table), ...others].join(", ");
      throw new InputError(`unknown option "${key}"; the options are ${known}`);
    }
    // A hook of null has always meant none.
    const expected = isOther ? value !== null && hookNamed(key) : table[key];
    if (expected && !expected.accepts(value)) {
      const name = isOther ? key : flagOf(key);
      throw new InputError(`${name} must be ${expected.expects}, not ${describeValue(value)}`);
    }
  }
}

/** The part of `options` that `table` declares. */
export function pickOptions<Options>(table: OptionTable<Options>, options: object): Options {
  const given = Object.entries(options).filter(
    ([key, value]) => Object.hasOwn(table, key) && value !== undefined,
  );
  return Object.fromEntries(given) as Options;
}
