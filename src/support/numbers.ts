import { InputError } from "./errors.js";

type Numbers = readonly number[] | Float64Array;

/** The largest denominator of one value. */
const FINEST = 1e9;

export const range = (count: number): number[] => Array.from({ length: count }, (_, at) => at);

/** Several times faster than `map` and `filter` on a typed array. */
export function indicesWhere(
  values: ArrayLike<number>,
  holds: (value: number) => boolean,
): Int32Array {
  const indices = new Int32Array(values.length);
  let count = 0;
  for (let at = 0; at < values.length; at++) if (holds(values[at])) indices[count++] = at;
  return indices.subarray(0, count);
}

export function sum(values: Iterable<number>): number {
  let total = 0;
  // Iterating is ten times slower than indexing, where several kinds of list pass through.
  if (values instanceof Float64Array)
    for (let at = 0; at < values.length; at++) total += values[at];
  else for (const value of values) total += value;
  return total;
}

/** The first position of the largest value, among those before `end`. */
export function indexOfMax(values: ArrayLike<number>, end = values.length): number {
  let best = 0;
  for (let at = 1; at < end; at++) if (values[at] > values[best]) best = at;
  return best;
}

export function gcd(a: number, b: number): number {
  return b === 0 ? a : gcd(b, a % b);
}

export const lcm = (a: number, b: number): number => (a / gcd(a, b)) * b;

/** The simplest fraction that equals `value` ≥ 0 up to floating-point error, if one is small. */
export function fractionOf(value: number): { numerator: number; denominator: number } | undefined {
  let [numerator, previousNumerator] = [Math.floor(value), 1];
  let [denominator, previousDenominator] = [1, 0];
  let rest = value - numerator;
  while (Math.abs(numerator / denominator - value) > value * 1e-15) {
    const term = Math.floor(1 / rest);
    rest = 1 / rest - term;
    [numerator, previousNumerator] = [term * numerator + previousNumerator, numerator];
    [denominator, previousDenominator] = [term * denominator + previousDenominator, denominator];
    if (!(denominator <= FINEST)) return undefined;
  }
  return { numerator, denominator };
}

/** `value` ≥ 0 times a whole number, rounded down exactly: 0.29 × 100 is 29, not 28. */
export function floorOfProduct(value: number, whole: number): number {
  if (!Number.isFinite(value)) return value;
  const simple = fractionOf(value);
  if (simple && simple.numerator / simple.denominator === value) {
    return Number((BigInt(simple.numerator) * BigInt(whole)) / BigInt(simple.denominator));
  }
  const [digits, exponent] = value.toExponential().split("e");
  const places = BigInt(Math.max(0, digits.length - 2) - Number(exponent));
  return Number((BigInt(digits.replace(".", "")) * BigInt(whole)) / 10n ** places);
}

/** The least factor that makes every value whole. `what` names the values in a refusal. */
export function commonScale(values: Numbers, what: string): number {
  const scale = exactScale(values);
  if (typeof scale === "number") return scale;
  const { misfit } = scale;
  throw new InputError(
    misfit < 1 / FINEST
      ? `${what}: ${misfit} is too small to count exactly; use larger numbers`
      : `${what}: ${misfit} has too many digits to count exactly; round it`,
  );
}

/** As `commonScale`, but gives the value that stands in the way rather than throwing. */
export function exactScale(values: Numbers): number | { misfit: number } {
  let scale = 1;
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    if (Number.isInteger(value)) continue;
    const denominator = fractionOf(value)?.denominator;
    if (denominator) scale = lcm(scale, denominator);
    if (!denominator || scale > 1e12) return decimalScale(values) ?? { misfit: value };
  }
  return Math.min(scale, decimalScale(values) ?? scale);
}

/** A long decimal lies within floating-point error of simpler fractions, which share no scale. */
function decimalScale(values: Numbers): number | undefined {
  let scale = 1;
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    while (!Number.isInteger(value) && Math.round(value * scale) / scale !== value) {
      scale *= 10;
      if (scale > FINEST) return undefined;
    }
  }
  return scale;
}
