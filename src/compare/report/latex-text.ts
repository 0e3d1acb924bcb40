// Users' text for LaTeX, such that it compiles with any engine and no package.

import { sum } from "../../support/numbers.js";
import { visible } from "./text-formats.js";

const ASCII_NAMES: Readonly<Record<string, string>> = {
  "\\": "\\textbackslash{}",
  "~": "\\textasciitilde{}",
  "^": "\\textasciicircum{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  // At the start of a row, these would be read as part of the line break before it.
  "[": "{[}",
  "*": "{*}",
  // These would join the character before them in a ligature.
  "-": "{\\kern0pt}-",
  "`": "{\\kern0pt}`",
};

const asciiText = (text: string): string =>
  text.replace(/[\\~^<>|[*&%$#_{}`]|(?<=-)-/g, (mark) => ASCII_NAMES[mark] ?? `\\${mark}`);

/** What pdfLaTeX sets in its default font encoding, beside ASCII. */
const LATIN = "À-ÏÑ-ÖØ-Ýß-ïñ-öø-ýÿ-ăĆ-ďĒ-ėĚ-ĥĨ-ĭİıŁ-ňŌ-ťŨ-űŴ-ž–—…";

/** Runs of letters in wncyr, the Cyrillic font that every TeX has, by the first one's position. */
const WNCYR: readonly [number, string][] = [
  [0, "ЊЉЏЭІЄЂЋњљџэієђћЮЖЙЁѴѲЅЯюжйёѵѳѕя"],
  [65, "АБЦДЕФГХИЈКЛМНОПЧРСТУВЩШЫЗ"],
  [94, "ЬЪ"],
  [97, "абцдефгхијклмнопчрстувщшыз"],
  [126, "ьъ"],
];

const CYRILLIC = new Map<string, string>([
  ...WNCYR.flatMap(([first, letters]) =>
    [...letters].map((letter, at): [string, string] => [letter, `\\char${first + at}`]),
  ),
  ["Ї", "\\accent32\\char4"],
  ["ї", "\\accent32\\char61"],
  ["Ў", "\\accent36\\char85"],
  ["ў", "\\accent36\\char117"],
]);

const LETTERS = [...CYRILLIC.keys()].join("");
/** A run of Cyrillic, a run that pdfLaTeX sets, or any other one character. */
const PIECE = new RegExp(`([${LETTERS}]+)|([ -~${LATIN}]+)|.`, "gsu");

const codePoint = (character: string): string =>
  `{[}U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}]`;

/** Where this is not `portableText`, it needs `MACROS`. */
export const latexText = (text: string): string =>
  printed(text).replace(PIECE, (piece, cyrillic, latin) => {
    if (latin) return asciiText(piece);
    if (!cyrillic) return `\\tsUnicode{${piece}}{${codePoint(piece)}}`;
    // The italic correction keeps the font from reading "ts" as one letter.
    return `\\tsCyrillic{${piece}}{${[...piece].map((each) => CYRILLIC.get(each)).join("\\/")}}`;
  });

/** For a place that `MACROS` do not reach, such as the list of tables. */
export const portableText = (text: string): string =>
  printed(text).replace(PIECE, (piece, _, latin) =>
    latin ? asciiText(piece) : [...piece].map(codePoint).join(""),
  );

const printed = (text: string): string => visible(text).normalize();

/** Each takes the text and a stand-in. XeLaTeX and LuaLaTeX, known by \Umathchar, use the text. */
export const MACROS = [
  String.raw`\def\tsUnicode#1#2{\ifdefined\Umathchar#1\else#2\fi}`,
  String.raw`\def\tsCyrillic#1#2{{\font\tsFont=wncyr10 at \csname f@size\endcsname pt \tsFont#2}}`,
  String.raw`\ifdefined\Umathchar\iffontchar\font"416 \def\tsCyrillic#1#2{#1}\fi\fi`,
];

/** No character of a class is wider than this, in ems of Computer Modern. */
const WIDTHS: readonly [RegExp, number][] = [
  [/[il.,:;![\]'|]/, 0.28],
  [/[ fjrstI()-]/, 0.4],
  [/[\dacegoz/?*]/, 0.5],
  [/[bdhknpquvxy_]/, 0.56],
  [/[A-LN-VX-Zw<>=+&]/, 0.79],
  [/[а-еи-ухцчъь-эя]/, 0.64],
  [/[ -~]/, 1.03],
  [new RegExp(`[${LETTERS}${LATIN}]`), 1.15],
];
const CODE_POINT_WIDTH = 5.5;

/** In ems, and rather too much than too little. */
export const textWidth = (text: string): number =>
  sum(
    [...printed(text)].map(
      (each) => WIDTHS.find(([kind]) => kind.test(each))?.[1] ?? CODE_POINT_WIDTH,
    ),
  );
