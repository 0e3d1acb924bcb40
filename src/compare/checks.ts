import { InputError } from "../support/errors.js";
import { checkOptions, type OptionSpec } from "../support/option-table.js";

export const isPlainObject = (value: unknown): boolean =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** A field of a file or a script, which has no flag. */
export const shape = (expects: string, accepts: OptionSpec["accepts"]): OptionSpec => ({
  help: "",
  expects,
  accepts,
  parse: (given) => given,
});

export const listOf = (what: string, accepts: OptionSpec["accepts"]): OptionSpec =>
  shape(
    `a list of one or more ${what}`,
    (value) => Array.isArray(value) && value.length > 0 && value.every(accepts),
  );

/** Like `checkOptions`, for fields that have no flag to be named by. */
export function checkFields(
  fields: Readonly<Record<string, OptionSpec>>,
  entry: object,
  others: readonly string[] = [],
): void {
  for (const [key, { accepts, expects }] of Object.entries(fields)) {
    const value = Reflect.get(entry, key);
    if (value !== undefined && !accepts(value)) throw new InputError(`"${key}" must be ${expects}`);
  }
  checkOptions(fields, entry, others);
}

/** Puts `place` in front of any complaint about the input. */
export function within<T>(place: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof InputError || error instanceof SyntaxError)) throw error;
    throw new InputError(`${place}: ${error.message}`);
  }
}

export function checkFormat(value: unknown, format: string, newest: number): void {
  const stored: { format?: unknown; version?: unknown } = Object(value);
  if (stored.format !== format || !Number.isInteger(stored.version)) {
    throw new InputError(`this is not in the format "${format}"`);
  }
  if (Number(stored.version) > newest) {
    throw new InputError(
      `version ${stored.version} of "${format}" needs a newer treesat; this one reads ${newest}`,
    );
  }
}

/** Whether a user's encoding has thrown, which unlike a refusal is a failure. */
export const isEncodingFault = (error: unknown): boolean =>
  error instanceof InputError && /^the encoding ".*" failed in \w+: /s.test(error.message);
