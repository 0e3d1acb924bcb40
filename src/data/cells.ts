/** Missing in any column, as is an empty cell, unless `--missing` names other markers. */
export const DEFAULT_MISSING: readonly string[] = ["?", "NA"];

/** Missing among numbers or dates, in any letter case. Among categories they are values. */
export const NO_VALUE_WORDS: readonly string[] =
  "nan nat na n/a null none - . #n/a #div/0! #value! #ref! #num!".split(" ");

export const isNoValueWord = (text: string): boolean =>
  text.length < 8 && NO_VALUE_WORDS.includes(text.toLowerCase());

/** What `trim` removes, for exported code to remove too. */
export const BLANKS =
  "\t\n\v\f\r \u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000\ufeff";

/** One spelling for texts that look the same: no blanks around it, and accents composed. */
export function tidy(text: string): string {
  const trimmed = text.trim();
  return /[^\p{ASCII}]/u.test(trimmed) ? trimmed.normalize() : trimmed;
}

/** Equal for texts that a person may have meant as one value, such as "Dog", "dog." or 1, 1.0. */
export function looseKey(text: string): string {
  if (/^[-+]?[\d.]+$/.test(text) && Number.isFinite(Number(text))) return String(Number(text));
  return text.length < 2 ? text : text.normalize("NFKC").toLowerCase().replace(/\.$/, "");
}

/** Users' text for a message: in quotes, on one line, and cut if long. */
export const cite = (text: string): string =>
  quoted(text.length > 60 ? `${text.slice(0, 57)}...` : text);

export function citeSome(texts: readonly string[], most = 12): string {
  const rest = texts.length > most ? ` and ${texts.length - most} more` : "";
  return texts.slice(0, most).map(cite).join(", ") + rest;
}

/** A string literal that JSON, JavaScript and Python all read, with nothing invisible in it. */
export const quoted = (text: string): string =>
  JSON.stringify(text).replace(/[\p{Cc}\p{Bidi_Control}\u2028\u2029\ufffe\uffff]/gu, unicodeEscape);

export const unicodeEscape = (character: string): string =>
  `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

export const counted = (count: number, noun: string, plural = `${noun}s`): string =>
  `${count} ${count === 1 ? noun : plural}`;
