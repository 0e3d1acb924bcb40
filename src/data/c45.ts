// In C4.5's files a bar starts a comment, on a line of its own or after a row's final period.
import { Buffer } from "../host/bytes.js";

const [LF, CR, BAR, POINT, SPACE] = [..."\n\r|. "].map((sign) => sign.charCodeAt(0));
const SAMPLE_BYTES = 2 ** 16;
const COMMENTED_ROW = /^[^|",]*,[^|"]*\.\s*\|[^|]*$/;

/** The text with blanks for any such comments, and whether its first row is one of C4.5's. */
export function withoutC45Comments(
  bytes: Buffer,
  notes: string[],
): { bytes: Buffer; headerless?: boolean } {
  const lines = bytes.toString("latin1", 0, SAMPLE_BYTES).split(/[\r\n]+/, 50);
  // The last line may be cut short.
  if (lines.length > 1 && bytes.length > SAMPLE_BYTES) lines.pop();
  const rows = lines.filter((line) => !/^\|[^|]*$|^[\s\p{Cc}]*$/u.test(line));
  const barred = rows.filter((row) => row.includes("|"));
  const inRows = barred.length > 0;
  const fits = inRows
    ? barred.every((row) => COMMENTED_ROW.test(row)) &&
      rows.slice(1).every((row) => /\.\s*(\||$)/.test(row))
    : lines[0].startsWith("|");
  if (!fits || rows.length === 0 || !rows.every((row) => row.includes(","))) return { bytes };

  notes.push('As in C4.5\'s files, "|" starts a comment.');
  const blanked = Buffer.from(bytes);
  for (let start = 0, end = 0; start < blanked.length; start = ++end) {
    while (end < blanked.length && blanked[end] !== LF && blanked[end] !== CR) end++;
    const bar = blanked.subarray(start, end).indexOf(BAR);
    if (bar !== 0 && !inRows) continue;
    let cut = bar < 0 ? end : start + bar;
    while (cut > start && blanked[cut - 1] === SPACE) cut--;
    blanked.fill(SPACE, cut > start && blanked[cut - 1] === POINT ? cut - 1 : cut, end);
  }
  return { bytes: blanked, headerless: COMMENTED_ROW.test(rows[0]) };
}
