// All that differs between the databases that a tree can be exported to.
import { BLANKS } from "../data/cells.js";

/** Arguments and results are SQL expressions, unless they are said to be plain text. */
export interface SqlDialect {
  readonly name: string;
  /** Whether a subquery in FROM may refer to the outer query's row. */
  readonly correlates: boolean;
  /** Ends a subquery so that it is computed once, not again for each use of its columns. */
  readonly fence: string;
  readonly infinity: string;
  /** Quotes plain text as a name. */
  identifier(name: string): string;
  /** Quotes plain text as a value. */
  literal(text: string): string;
  concat(...texts: string[]): string;
  /** A cell of any type as trimmed text, compared code by code. */
  text(cell: string): string;
  isTyped(cell: string): string;
  isPlainNumber(text: string): string;
  number(cell: string, text: string): string;
  integer(text: string): string;
  /** The plain `pattern` has literal characters, [classes] and * for any text. */
  matches(text: string, pattern: string): string;
  /** Drops any of the plain `characters` from the start. */
  skip(text: string, characters: string): string;
  /** So many seconds after the midnight that starts `day`, as YYYY-MM-DD HH:MM:SS. */
  timeAfter(day: string, seconds: string): string;
  /** Stops the query with an error that shows the plain `cause`. It has the type of a text. */
  fail(cause: string, text: string): string;
}

const doubleQuoted = (name: string): string => `"${name.replaceAll('"', '""')}"`;
const singleQuoted = (text: string): string => `'${text.replaceAll("'", "''")}'`;
const joined = (...texts: string[]): string => `(${texts.join(" || ")})`;
const codesOf = (text: string): number[] => [...text].map((sign) => sign.charCodeAt(0));
const regexOf = (pattern: string): string =>
  `'^${pattern.replaceAll(".", "[.]").replaceAll("*", ".*")}$'`;
const PLAIN_NUMBER = "'^[-+]?([0-9]+([.][0-9]*)?|[.][0-9]+)([eE][-+]?[0-9]+)?$'";

/** Control characters go in as codes, which survive editors and shells. So do backslashes. */
function withCodes(text: string, character: string): string {
  const pieces = text
    .split(/([\p{Cc}\\])/u)
    .map((piece, at) =>
      at % 2 === 1 ? `${character}(${piece.charCodeAt(0)})` : singleQuoted(piece),
    );
  return pieces.length === 1 ? pieces[0] : joined(...pieces);
}

export const SQLITE: SqlDialect = {
  name: "SQLite",
  correlates: true,
  fence: "LIMIT 1 OFFSET 0",
  infinity: "9e999",
  identifier: doubleQuoted,
  literal: (text) => withCodes(text, "char"),
  concat: joined,
  // A REAL 2.0 is the number 2.
  text: (cell) =>
    `TRIM(CASE WHEN TYPEOF(${cell}) = 'real' AND ${cell} = CAST(${cell} AS INTEGER) ` +
    `THEN CAST(${cell} AS INTEGER) ELSE ${cell} END, char(${codesOf(BLANKS).join(", ")}))`,
  isTyped: (cell) => `TYPEOF(${cell}) IN ('integer', 'real')`,
  // The comparison turns the text into a number only if all of it is one.
  isPlainNumber: (text) => `CAST(${text} AS NUMERIC) = ${text}`,
  // As text, a REAL has only 15 digits.
  number: (cell, text) =>
    `CAST(CASE TYPEOF(${cell}) WHEN 'real' THEN ${cell} ELSE ${text} END AS REAL)`,
  integer: (text) => `CAST(${text} AS INTEGER)`,
  matches: (text, pattern) => `${text} GLOB '${pattern}'`,
  skip: (text, characters) => `LTRIM(${text}, '${characters}')`,
  timeAfter: (day, seconds) => `DATETIME(${day}, (${seconds}) || ' seconds')`,
  fail: (cause, text) => `JSON_EXTRACT('{}', ${SQLITE.literal(`${cause}: `)} || ${text})`,
};

export const POSTGRESQL: SqlDialect = {
  name: "PostgreSQL",
  correlates: true,
  fence: "OFFSET 0",
  infinity: "CAST('Infinity' AS double precision)",
  identifier: doubleQuoted,
  literal: (text) => withCodes(text, "chr"),
  concat: joined,
  text: (cell) => {
    const blanks = codesOf(BLANKS).map((code) => `\\u${code.toString(16).padStart(4, "0")}`);
    return `BTRIM(CAST(${cell} AS text), E'${blanks.join("")}') COLLATE "C"`;
  },
  isTyped: (cell) =>
    `CAST(pg_typeof(${cell}) AS text) IN ('smallint', 'integer', 'bigint', 'numeric', 'real', 'double precision', 'boolean')`,
  isPlainNumber: (text) => `${text} ~ ${PLAIN_NUMBER}`,
  number: (_, text) =>
    `CAST(CASE ${text} WHEN 'true' THEN '1' WHEN 'false' THEN '0' ELSE ${text} END AS double precision)`,
  integer: (text) => `CAST(${text} AS integer)`,
  matches: (text, pattern) => `${text} ~ ${regexOf(pattern)}`,
  skip: (text, characters) => `LTRIM(${text}, '${characters}')`,
  timeAfter: (day, seconds) =>
    `TO_CHAR(CAST(${day} AS date) + (${seconds}) * INTERVAL '1 second', 'YYYY-MM-DD HH24:MI:SS')`,
  fail: (cause, text) =>
    `CAST(CAST(${POSTGRESQL.literal(`${cause}: `)} || ${text} AS integer) AS text)`,
};

/** In hexadecimal, text means the same under any SQL mode and any character set of the client. */
function mysqlLiteral(text: string): string {
  if (/^[ -[\]-~]*$/.test(text)) return singleQuoted(text);
  if (!/[\p{C}\p{Zl}\p{Zp}\\]/u.test(text)) return `_utf8mb4${singleQuoted(text)}`;
  const bytes = Array.from(new TextEncoder().encode(text), (byte) =>
    byte.toString(16).padStart(2, "0"),
  );
  return `_utf8mb4 X'${bytes.join("")}'`;
}

/** MySQL 8 and MariaDB. */
export const MYSQL: SqlDialect = {
  name: "MySQL",
  correlates: false,
  fence: "LIMIT 18446744073709551615",
  infinity: "1.7976931348623157e308",
  identifier: (name) => `\`${name.replaceAll("`", "``")}\``,
  literal: mysqlLiteral,
  concat: (...texts) => `CONCAT(${texts.join(", ")})`,
  text: (cell) =>
    `REGEXP_REPLACE(CONVERT(${cell} USING utf8mb4) COLLATE utf8mb4_bin, ${mysqlLiteral(`^[${BLANKS}]+|[${BLANKS}]+$`)}, '')`,
  // Numbers have no character set, and differ from bytes and dates in how they are written.
  isTyped: (cell) =>
    `(CHARSET(${cell}) = 'binary' AND CONVERT(${cell} USING utf8mb4) REGEXP ${PLAIN_NUMBER})`,
  isPlainNumber: (text) => `${text} REGEXP ${PLAIN_NUMBER}`,
  number: (_, text) => `(${text} + 0e0)`,
  integer: (text) => `CAST(${text} AS SIGNED)`,
  matches: (text, pattern) => `${text} REGEXP ${regexOf(pattern)}`,
  skip: (text, characters) => `REGEXP_REPLACE(${text}, '^[${characters}]+', '')`,
  timeAfter: (day, seconds) =>
    `DATE_FORMAT(CAST(${day} AS DATETIME) + INTERVAL (${seconds}) SECOND, '%Y-%m-%d %H:%i:%s')`,
  // A query has no way to raise an error but an overflow, whose message quotes the expression.
  fail: (cause, text) =>
    `CAST(EXP(1000 + LENGTH(CONCAT(${mysqlLiteral(cause)}, ${text}))) AS CHAR)`,
};
