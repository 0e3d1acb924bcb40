import { Buffer } from "../host/bytes.js";

const [BAR, POINT, SPACE] = [..."|. "].map((sign) => sign.charCodeAt(0));

/** In C4.5's files a bar starts a comment, on a line of its own or after a row's final period. */
export function withoutC45Comments(bytes: Buffer, notes: string[]): Buffer {
  const lines = bytes.toString("latin1", 0, 2 ** 16).split(/[\r\n]+/, 50);
  // The last line may be empty or cut short.
  if (lines.length > 1 && (bytes.length > 2 ** 16 || lines.at(-1) === "")) lines.pop();
  const rows = lines.filter((line) => !/^\|[^|]*$|^\s*$/.test(line));
  const commented = rows.filter((row) => /^[^|",]*,[^|"]*\.\s*\|[^|]*$/.test(row));
  const barred = rows.filter((row) => row.includes("|"));
  const fits =
    barred.length === commented.length &&
    rows.every((row) => row.includes(",")) &&
    (commented.length > rows.length / 2 ||
      (commented.length === 0
        ? lines[0].startsWith("|")
        : rows.slice(1).every((row) => /\.\s*(\||$)/.test(row))));
  if (!fits || rows.length === 0) return bytes;
  notes.push('As in C4.5\'s files, "|" starts a comment, and a period may end a row.');
  const blanked = Buffer.from(bytes);
  for (let start = 0, end = 0; start < blanked.length; start = ++end) {
    while (end < blanked.length && blanked[end] !== 10 && blanked[end] !== 13) end++;
    const bar = blanked.subarray(start, end).indexOf(BAR);
    if (bar !== 0 && commented.length === 0) continue;
    let cut = bar < 0 ? end : start + bar;
    while (cut > start && blanked[cut - 1] === SPACE) cut--;
    blanked.fill(SPACE, cut > start && blanked[cut - 1] === POINT ? cut - 1 : cut, end);
  }
  return blanked;
}
