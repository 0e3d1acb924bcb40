import { Buffer, isAscii, isUtf8 } from "../host/bytes.js";
import { decoderFor } from "../host/charsets.js";
import { InputError } from "../support/errors.js";
import { cite } from "./cells.js";

const SAMPLE_BYTES = 2 ** 16;
const BYTE_ORDER_MARKS = [
  ["efbbbf", "utf-8"],
  ["fffe0000", "utf-32le"],
  ["0000feff", "utf-32be"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
];

/**
 * The same text in UTF-8 without a byte-order mark, and its code page if it had one. That is
 * `given`, or for bytes that are no Unicode `trained` or a guess, which adds to `notes`.
 */
export async function decodeText(
  bytes: Buffer,
  source: string,
  { given, trained }: { given?: string; trained?: string },
  notes: string[],
): Promise<{ text: Buffer; charset?: string }> {
  const opening = bytes.toString("hex", 0, 4);
  const [mark = "", marked] = BYTE_ORDER_MARKS.find(([hex]) => opening.startsWith(hex)) ?? [];
  const body = bytes.subarray(mark.length / 2);
  const known = given ?? marked ?? unmarkedUtf16(body);
  if (known !== undefined && !/^utf-?8$/i.test(known)) {
    const charset = /^utf/i.test(known) ? undefined : known;
    return { text: await convert(body, known, source), charset };
  }
  if (isUtf8(body)) return { text: body };
  if (body.subarray(0, SAMPLE_BYTES).includes(0))
    throw new InputError(`${source}: this is not a text file`);
  const { line, words } = foreignWords(body);
  const guess = known === undefined ? (trained ?? (await guessCodePage(words))) : undefined;
  if (guess === undefined) {
    throw new InputError(
      `${source}: line ${line} is not UTF-8, and its character set is unclear; ` +
        "name the file's with --charset, such as windows-1252, windows-1251 or shift_jis",
    );
  }
  const example = cite((await convert(words[0], guess, source)).toString());
  notes.push(
    `Warning: the file is not UTF-8. Read as ${guess}, line ${line} has ${example}; --charset names another character set.`,
  );
  return { text: await convert(body, guess, source), charset: guess };
}

export const toUtf8 = async (
  bytes: Buffer,
  source: string,
  given: string | undefined,
  notes: string[],
): Promise<Buffer> => (await decodeText(bytes, source, { given }, notes)).text;

/** Separators and digits have a zero byte in UTF-16, always on the same side. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const sample = bytes.subarray(0, 1024);
  const zeros = [0, 0];
  for (let at = 0; at < sample.length; at++) if (sample[at] === 0) zeros[at % 2]++;
  if (Math.max(...zeros) <= sample.length / 8 + 4 * Math.min(...zeros)) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

async function convert(bytes: Buffer, charset: string, source: string): Promise<Buffer> {
  const decoder = await decoderFor(charset);
  if (!decoder) {
    throw new InputError(`--charset: ${cite(charset)} is not a known character set`);
  }
  // In pieces, because a large file does not fit in one string.
  const pieces: string[] = [];
  for (let at = 0; at < bytes.length; at += SAMPLE_BYTES) {
    pieces.push(decoder.write(bytes.subarray(at, at + SAMPLE_BYTES)));
  }
  pieces.push(decoder.end() ?? "");
  const cutShort = /^utf-?(16|32)/i.test(charset)
    ? bytes.length % 2 === 1
    : pieces.some((piece) => piece.includes("\ufffd"));
  if (cutShort)
    throw new InputError(
      `${source}: the file is not valid ${charset}; name its character set with --charset`,
    );
  return Buffer.concat(pieces.map((piece) => Buffer.from(piece)));
}

/** The distinct cells with bytes beyond ASCII, led by the first that is not UTF-8, and its line. */
function foreignWords(bytes: Buffer): { line: number; words: Buffer[] } {
  const ends = new Set(Buffer.from('\r\n\t,;"'));
  const words = new Map<string, Buffer>();
  let fault: { line: number; word: Buffer } | undefined;
  for (let at = 0, start = 0, line = 1; at <= bytes.length && !(fault && words.size >= 500); at++) {
    if (at < bytes.length && !ends.has(bytes[at])) continue;
    const word = bytes.subarray(start, at);
    if (!isAscii(word)) {
      if (words.size < 500) words.set(word.toString("latin1", 0, 200), word);
      if (!fault && !isUtf8(word)) fault = { line, word };
    }
    if (bytes[at] === 10 || (bytes[at] === 13 && bytes[at + 1] !== 10)) line++;
    start = at + 1;
  }
  return { line: fault?.line ?? 1, words: [...(fault ? [fault.word] : []), ...words.values()] };
}

async function guessCodePage(words: readonly Buffer[]): Promise<string | undefined> {
  // Whole words in UTF-8 beside others that are not: two files were joined.
  if (words.filter((word) => isUtf8(word)).length * 10 > words.length) return undefined;
  const sample = words.map((word) => word.toString("latin1", 0, 200)).join(" ");
  // Western text has lone accented letters and signs; other scripts come in runs of high bytes.
  const unwestern =
    /[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]|[a-z][\x80-\x89\xa1-\xaf\xb3\xb9-\xbf][a-z]/i;
  const accentInUtf8 = /\xc3[\xa0-\xbf]/;
  if (!unwestern.test(sample)) return accentInUtf8.test(sample) ? undefined : "windows-1252";
  // From a word or two, the detector is confidently wrong.
  if (sample.replace(/[^\x80-\xff]/g, "").length < 40) return undefined;
  const { default: chardet } = await import("chardet");
  const [best, next] = chardet.analyse(Buffer.from(sample, "latin1"));
  const clear = best && best.confidence >= 30 && best.confidence > (next?.confidence ?? 0);
  return clear && !/^(utf|ascii|iso-2022)/i.test(best.name) ? best.name : undefined;
}
