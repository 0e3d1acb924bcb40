import type { Buffer } from "../host/bytes.js";
import type { DecimalMark } from "./number-text.js";

/** Every power of ten that a double holds exactly. */
const POWERS = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const [SPACE, QUOTE, PLUS, COMMA, MINUS, POINT, ZERO, SMALL_E] = [...' "+,-.0e'].map((sign) =>
  sign.charCodeAt(0),
);

/**
 * Reads a decimal number straight from a file's bytes, since making a string for `Number` costs
 * several times more. The result equals `Number`'s, or is NaN to leave the cell to the slow way.
 */
export function numberInBytes(bytes: Buffer, from: number, to: number, mark: DecimalMark): number {
  let at = from;
  let end = to;
  while (at < end && bytes[at] === SPACE) at++;
  while (at < end && bytes[end - 1] === SPACE) end--;
  if (bytes[at] === QUOTE && bytes[end - 1] === QUOTE) {
    at++;
    end--;
  }
  const sign = bytes[at] === MINUS ? -1 : 1;
  if (bytes[at] === MINUS || bytes[at] === PLUS) at++;
  const first = at;
  // A leading zero may be part of a code, which the slow way looks into.
  if (bytes[at] === ZERO && at + 1 < end && bytes[at + 1] >= ZERO && bytes[at + 1] <= ZERO + 9)
    return Number.NaN;
  const markByte = mark === "point" ? POINT : COMMA;
  // The first 15 significant digits, and the rest: each is exact in a double.
  let head = 0;
  let tail = 0;
  let tailDigits = 0;
  let markAt = -1;
  for (; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit < 0 || digit > 9) {
      if (bytes[at] !== markByte || markAt >= 0) break;
      markAt = at;
    } else if (head < 1e14) head = head * 10 + digit;
    else {
      tail = tail * 10 + digit;
      tailDigits++;
    }
  }
  if (at - first <= (markAt < 0 ? 0 : 1) || tailDigits > 7) return Number.NaN;
  const places = (markAt < 0 ? 0 : at - markAt - 1) - (at < end ? exponentIn(bytes, at, end) : 0);
  if (!(places >= 0 && places < POWERS.length)) return Number.NaN;
  // With exact operands, one division rounds correctly.
  if (tailDigits === 0) return (sign * head) / POWERS[places];
  return sign * longQuotient(head, POWERS[tailDigits], tail, POWERS[places]);
}

function exponentIn(bytes: Buffer, from: number, end: number): number {
  const sign = bytes[from + 1];
  const first = sign === MINUS || sign === PLUS ? from + 2 : from + 1;
  if ((bytes[from] | 32) !== SMALL_E || first >= end) return Number.NaN;
  let size = 0;
  for (let at = first; at < end; at++) {
    const digit = bytes[at] - ZERO;
    size = digit >= 0 && digit <= 9 ? size * 10 + digit : Number.NaN;
  }
  return sign === MINUS ? -size : size;
}

/** (head × shift + tail) / divisor, correctly rounded; NaN if it is too near a tie to tell. */
function longQuotient(head: number, shift: number, tail: number, divisor: number): number {
  const top = head * shift;
  const guess = (top + tail) / divisor;
  const remainder =
    top - guess * divisor + tail + productError(head, shift) - productError(guess, divisor);
  const correction = remainder / divisor;
  const low = guess + correction * (1 - 1e-9);
  return low === guess + correction * (1 + 1e-9) ? low : Number.NaN;
}

/** Exactly what rounding takes from a × b (Dekker 1971). */
function productError(a: number, b: number): number {
  const aHigh = highHalf(a);
  const bHigh = highHalf(b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

function highHalf(value: number): number {
  const scaled = value * (2 ** 27 + 1);
  return scaled - (scaled - value);
}
