// Dates in the patterns of Java's SimpleDateFormat, which ARFF files declare.
import {
  type DateOrder,
  fullYear,
  midnightOf,
  monthNamed,
  parseDate,
  withFraction,
} from "./date-text.js";

const TOKEN = /'((?:[^']|'')*)'|([a-z])\2*|./gis;
const NUMBER_FIELDS = "yMdDHhKkmsS";
const ZONE = "Z|UTC|(?:GMT)?[-+]\\d\\d?(?::?\\d\\d)?|GMT";
const TEXT_FIELDS: Readonly<Record<string, string>> = {
  a: "[ap]m",
  E: "[a-z]+",
  X: ZONE,
  Z: ZONE,
  z: ZONE,
};

/** Whether ISO text means the same with and without the pattern. */
export const isIsoPattern = (pattern: string): boolean =>
  /^yyyy-MM(-dd(('T'| )HH:mm(:ss(\.S{3,})?)?(X+|Z|'Z')?)?)?$/.test(pattern);

/** Whether the pattern takes text that looks like ISO for another day, as "yyyy-dd-MM" does. */
export const contradictsIso = (pattern: string): boolean => /^y+[^M]*d.*M/.test(pattern);

/** The first letter of the pattern that cannot be followed. */
export const unknownField = (pattern: string): string | undefined =>
  [...pattern.matchAll(TOKEN)]
    .map(([, , letter]) => letter)
    .find((letter) => letter && !NUMBER_FIELDS.includes(letter) && !(letter in TEXT_FIELDS));

export function orderIn(pattern: string): DateOrder {
  const first = /[yMd]/.exec(pattern)?.[0];
  return first === "d" ? "dmy" : first === "M" ? "mdy" : "ymd";
}

/** Reads by the pattern, and text of another shape as any date is read. */
export function patternParser(pattern: string): (text: string, order: DateOrder) => number {
  // Where a date has no month, "mm" is a common slip for it.
  const meant = /M/.test(pattern) ? pattern : pattern.replace(/^(?=.*d)([^HhKk]*?)mm/, "$1MM");
  const tokens = [...meant.matchAll(TOKEN)];
  const fields = tokens.filter(([, , letter]) => letter).map(([token]) => token);
  const parts = tokens.map(([token, quotedText, letter], at) => {
    if (!letter) return (quotedText?.replaceAll("''", "'") ?? token).replace(/\W/g, "\\$&");
    if (/^MMM/.test(token)) return "([a-z]{3,9})";
    // Only between adjacent numbers does the count of letters matter.
    const adjacent = NUMBER_FIELDS.includes(tokens[at + 1]?.[2] ?? "-");
    return `(${TEXT_FIELDS[letter] ?? (adjacent ? `\\d{${token.length}}` : "\\d{1,9}")})`;
  });
  const shape = new RegExp(`^${parts.join("")}$`, "i");
  return (text, order) => {
    const match = text.length <= 60 ? shape.exec(text) : null;
    if (match) return timeOf(fields, match.slice(1));
    const unclear = contradictsIso(meant) && !/^\d{4}-\d\d-\d\dT.*Z$/.test(text);
    return unclear ? Number.NaN : parseDate(text, order);
  };
}

function timeOf(fields: readonly string[], texts: readonly string[]): number {
  const given = Object.fromEntries(fields.map((field, at) => [field[0], texts[at]]));
  const { y = "1970", M = "1", d = "1", D = "1", H, k, h, K, m = "0", s = "0", a = "" } = given;
  const [year, minute, second] = [fullYear(y), Number(m), Number(s)];
  const written = Number(H ?? k ?? h ?? K ?? 0);
  if (year > 9999 || written > 24 || minute > 59 || second > 60) return Number.NaN;
  if (Number(d) > 31 || Number(D) > 366) return Number.NaN;
  // As in Java, 12 on the twelve-hour clock is 0 unless the text says PM.
  const onDial = written === 12 && H === undefined && k === undefined ? 0 : written;
  const hour = k ? written % 24 : onDial + (/p/i.test(a) && onDial < 12 ? 12 : 0);
  const [, sign = "+", zoneHour = "0", zoneMinute = "0"] =
    /([-+])(\d\d?):?(\d\d)?$/.exec(given.X ?? given.Z ?? given.z ?? "") ?? [];
  const zone = Number(`${sign}1`) * (Number(zoneHour) * 60 + Number(zoneMinute));
  const midnight = midnightOf(year, /\d/.test(M) ? Number(M) : monthNamed(M), Number(d));
  const minutes = ((Number(D) - 1) * 24 + hour) * 60 + minute - zone;
  // Java counts milliseconds, so 5 is 005.
  return withFraction(midnight + (minutes * 60 + second) * 1000, (given.S ?? "").padStart(3, "0"));
}
