export type DecimalMark = "point" | "comma";

const PLAIN = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;

/** A number as programs write it, or NaN. Unlike `Number`, it refuses "", "0x10" and "1e999". */
export function plainNumber(text: string, mark: DecimalMark = "point"): number {
  if (mark === "comma")
    return text.includes(".") ? Number.NaN : plainNumber(text.replace(",", "."));
  const value = PLAIN.test(text) ? Number(text) : Number.NaN;
  return Number.isFinite(value) ? value : Number.NaN;
}

/** Infinity as Python, R, JavaScript and people write it, or NaN. */
export function infiniteNumber(text: string): number {
  if (!/^[-+−]?(inf|infinity|∞)$/i.test(text)) return Number.NaN;
  return /^[-−]/.test(text) ? -Infinity : Infinity;
}

/** Read with a decimal comma, these digits are a thousand times as much. */
export const POINT_OR_THOUSANDS = /^[-+]?[1-9]\d{0,2}\.\d{3}$/;

export const withoutLeadingZeros = (text: string): string => text.replace(/^([-+]?)0+(?=\d)/, "$1");

const GROUPED = {
  point: /^[-+]?[1-9]\d{0,2}((,\d{3})+|(,\d\d)+,\d{3}|([\s'’]\d{3})+)(\.\d*)?$/,
  comma: /^[-+]?[1-9]\d{0,2}((\.\d{3})+|([\s'’]\d{3})+)(,\d*)?$/,
};
const GROUP_MARKS = { point: /[,\s'’]/g, comma: /[.\s'’]/g };
const UNIT_BEFORE = /^([-+]?)(\p{Sc})\s?/u;
const UNIT_AFTER = /(?<=\d)(\s?(\p{Sc}|%|°[CF]?|[kcm]?[gm]|ml|ms)|\s\p{L}[\p{L}/²³]{0,9})$/u;

/** A number as people write it: 1,234.5, (12), 12-, $5 or 70 kg. Its value is NaN if it is none. */
export function writtenNumber(text: string, mark: DecimalMark): { value: number; unit: string } {
  if (text.length > 60) return { value: plainNumber(text, mark), unit: "" };
  const signed = text
    .replace(/[！-～]/g, (wide) => wide.normalize("NFKC"))
    .replace(/^[−–]/, "-")
    .replace(/^\((.+)\)$|^(.+)-$/, "-$1$2");
  const before = UNIT_BEFORE.exec(signed);
  const after = before ? null : UNIT_AFTER.exec(signed);
  const digits = before
    ? before[1] + signed.slice(before[0].length)
    : signed.slice(0, after?.index);
  const ungrouped = GROUPED[mark].test(digits) ? digits.replace(GROUP_MARKS[mark], "") : digits;
  return { value: plainNumber(ungrouped, mark), unit: before?.[2] ?? after?.[0].trim() ?? "" };
}

/** The value under either decimal mark, for guesses about a file's layout. */
export function anyNumber(text: string): number {
  const plain = plainNumber(text);
  if (!Number.isNaN(plain)) return plain;
  const { value } = writtenNumber(text, "point");
  return Number.isNaN(value) ? writtenNumber(text, "comma").value : value;
}

/** The decimal mark that `text` proves, as "1,5" does and "1,500" does not. */
export function provenMark(text: string): DecimalMark | undefined {
  if (!/[.,]/.test(text)) return undefined;
  const point = Number.isNaN(writtenNumber(text, "point").value);
  const comma = Number.isNaN(writtenNumber(text, "comma").value);
  if (point === comma) return undefined;
  return point ? "comma" : "point";
}
