import { parse } from "csv-parse/sync";
import { toUtf8 } from "../data/charset.js";
import { createReadStream, readFile } from "../host/files.js";
import { fileError, InputError } from "../support/errors.js";

/** A file that people edit, in whichever character set their editor or shell chose. */
export async function readText(path: string): Promise<string> {
  const bytes = await readFile(path).catch((error) => {
    throw fileError("read", path, error);
  });
  const text = await toUtf8(bytes, path, undefined, []).catch((error) => {
    // The data reader's advice is an option that these files do not have.
    throw error instanceof InputError ? new InputError(`${path}: save it as UTF-8 text`) : error;
  });
  return new TextDecoder().decode(text);
}

const OPENING_BYTES = 1 << 16;

/** The ASCII at the start of a file in any Unicode encoding, which is enough to tell its kind. */
export async function readOpening(path: string): Promise<string> {
  const stream = createReadStream(path, { encoding: "latin1", end: OPENING_BYTES });
  const chunks = await stream.toArray().catch((error) => {
    throw fileError("read", path, error);
  });
  return chunks.join("").replace(/[^\n -~]/g, "");
}

export function parseCsv(text: string): string[][] {
  try {
    return parse(text, { trim: true, skip_empty_lines: true });
  } catch (error) {
    throw new InputError((error as Error).message);
  }
}

/** Like `JSON.parse`, whose errors do not always say where. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    const at = soundLength(text);
    const lines = (at < text.length ? text.slice(0, at) : text.trimEnd()).split(/\r\n?|\n/);
    const place = `line ${lines.length}, column ${lines[lines.length - 1].length + 1}`;
    const found = JSON.stringify(/^.[^\r\n]{0,19}/su.exec(text.slice(at))?.[0]);
    const cause = found ? `did not expect ${found}` : "it ends too early";
    throw new InputError(`${place}: this is not valid JSON: ${cause}`);
  }
}

/** The length of the longest opening of `text` that some JSON document starts with. */
function soundLength(text: string): number {
  let [low, high] = [0, text.length];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (canContinue(text.slice(0, middle))) low = middle;
    else high = middle - 1;
  }
  return low;
}

function canContinue(opening: string): boolean {
  try {
    JSON.parse(opening);
    return true;
  } catch (error) {
    const { message } = error as SyntaxError;
    const [, position] = / at position (\d+)( \(.*\))?$/.exec(message) ?? [];
    return position ? Number(position) >= opening.length : message.startsWith("Unexpected end");
  }
}
