// How a public function refuses an argument of the wrong type:
//   checkArgument("predict", "rows", rows, listOf(OBJECT));
//   InputError: predict: rows must be an array, each item an object, not "data.csv"
import { InputError } from "./errors.js";

/** What an argument may be. Every `OptionSpec` is one too. */
export interface Expected {
  /** Completes "must be …". */
  readonly expects: string;
  accepts(value: unknown): boolean;
}

export function checkArgument(
  caller: string,
  name: string,
  value: unknown,
  expected: Expected,
): void {
  if (expected.accepts(value)) return;
  throw new InputError(
    `${caller}: ${name} must be ${expected.expects}, not ${describeValue(value)}`,
  );
}

export const expecting = (expects: string, accepts: Expected["accepts"]): Expected => ({
  expects,
  accepts,
});

/** An object with fields: no array, no collection, and no promise that lacks its `await`. */
export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" &&
  value !== null &&
  !(Array.isArray(value) || ArrayBuffer.isView(value)) &&
  !(value instanceof Promise || value instanceof Map || value instanceof Set);

export const TEXT = expecting("text", (value) => typeof value === "string");
export const PATH = expecting(
  "a file's path",
  (value) => typeof value === "string" && value !== "",
);
export const NUMBER = expecting("a number", Number.isFinite);
export const COUNT = expecting(
  "a whole number, 0 or more",
  (value) => Number.isSafeInteger(value) && (value as number) >= 0,
);
export const BOOLEAN = expecting("true or false", (value) => typeof value === "boolean");
export const FUNCTION = expecting("a function", (value) => typeof value === "function");
export const OBJECT = expecting("an object", isRecord);
export const ARRAY = expecting("an array", Array.isArray);

export const optional = ({ expects, accepts }: Expected): Expected =>
  expecting(expects, (value) => value === undefined || accepts(value));

export const either = (...kinds: readonly Expected[]): Expected =>
  expecting(kinds.map((kind) => kind.expects).join(" or "), (value) =>
    kinds.some((kind) => kind.accepts(value)),
  );

export const listOf = ({ expects, accepts }: Expected): Expected =>
  expecting(
    `an array, each item ${expects}`,
    (value) => Array.isArray(value) && value.every((item) => accepts(item)),
  );

/** An object known by its fields, as `shaped("the result of curve", { points: ARRAY })`. */
export const shaped = (expects: string, fields: Readonly<Record<string, Expected>>): Expected =>
  expecting(
    expects,
    (value) =>
      isRecord(value) && Object.entries(fields).every(([key, field]) => field.accepts(value[key])),
  );

const LONGEST_SHOWN = 60;

/** A value as a message shows it: short, and whatever it holds, without throwing. */
export function describeValue(value: unknown): string {
  if (value instanceof Promise) return "a promise (is an await missing?)";
  if (typeof value === "function") return "a function";
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "string") {
    return JSON.stringify(
      value.length > LONGEST_SHOWN ? `${value.slice(0, LONGEST_SHOWN)}…` : value,
    );
  }
  if (typeof value !== "object" || value === null) return String(value);
  const kind = Object.getPrototypeOf(value)?.constructor?.name ?? "Object";
  if (kind !== "Object" && kind !== "Array") return `an instance of ${kind}`;
  return shortJson(value) ?? (kind === "Array" ? "this array" : "this object");
}

function shortJson(value: object): string | undefined {
  try {
    const json = JSON.stringify(value);
    return json.length <= LONGEST_SHOWN ? json : undefined;
  } catch {
    // It holds a cycle or a bigint.
    return undefined;
  }
}
