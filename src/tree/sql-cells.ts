// SQL that reads a cell as `predict` does, or stops the query.
import { cite, NO_VALUE_WORDS } from "../data/cells.js";
import { plainNumber } from "../data/number-text.js";
import { InputError } from "../support/errors.js";
import type { Input } from "./program.js";
import type { SqlDialect } from "./sql-dialects.js";

/** Named expressions in steps, each of which may use those before it, and the value they lead to. */
export interface Cleaning {
  readonly steps: readonly (readonly string[])[];
  readonly value: string;
}

/** `id` keeps one input's names apart from another's. */
export function cleaningOf(input: Input, id: number, sql: SqlDialect): Cleaning {
  // Qualified, because SQLite takes an unknown bare name in double quotes for text.
  const stored = `data.${sql.identifier(input.column)}`;
  const [cell, text] = [`cell${id}`, `text${id}`];
  const first = [`${stored} AS ${cell}`, `${sql.text(stored)} AS ${text}`];
  const list = (texts: readonly string[]): string => `(${texts.map(sql.literal).join(", ")})`;
  const marked = `${text} IS NULL OR ${text} IN ${list(input.missing)}`;
  if (input.kind === "categorical") {
    const cases = [`WHEN ${marked} THEN NULL`, ...categoryCases(input, cell, text, sql)];
    return { steps: [first], value: caseOf(cases) };
  }
  const absent = `WHEN ${marked} OR LOWER(${text}) IN ${list(NO_VALUE_WORDS)} THEN NULL`;
  if (input.kind === "numeric")
    return { steps: [first], value: caseOf([absent, ...numberCases(input, cell, text, sql)]) };
  const { steps, cases } = dateCases(input, id, text, sql);
  return { steps: [first, ...steps], value: caseOf([absent, ...cases]) };
}

const caseOf = (cases: readonly string[]): string => `CASE\n  ${cases.join("\n  ")}\nEND`;

function categoryCases(input: Input, cell: string, text: string, sql: SqlDialect): string[] {
  if (input.position) return [`ELSE SUBSTR(${text}, ${input.position}, 1)`];
  const answer = (condition: string, category: string): string =>
    `WHEN ${condition} THEN ${sql.literal(category)}`;
  const byNumber = input.synonyms.map(({ number, category }) => answer(String(number), category));
  const byText = input.synonyms.flatMap(({ text: lower, category }) =>
    lower ? answer(`LOWER(${text}) = ${sql.literal(lower)}`, category) : [],
  );
  // No dialect but PostgreSQL can compose accents, so the other form is listed.
  const decomposed = input.categories
    .filter((category) => category.normalize("NFD") !== category)
    .map((category) => answer(`${text} = ${sql.literal(category.normalize("NFD"))}`, category));
  const typed = `WHEN ${sql.isTyped(cell)} THEN CASE ${sql.number(cell, text)} ${byNumber.join(" ")} ELSE ${text} END`;
  return [
    `WHEN ${sql.isTyped(cell)} AND ${text} = 'NaN' THEN NULL`,
    ...(byNumber.length > 0 ? [typed] : []),
    ...byText,
    ...decomposed,
    `ELSE ${text}`,
  ];
}

function numberCases(input: Input, cell: string, text: string, sql: SqlDialect): string[] {
  const fail = (cause: string): string =>
    sql.number("NULL", sql.fail(`${cause} in column ${cite(input.column)}`, text));
  const markers = input.missing.map((marker) => plainNumber(marker)).filter(Number.isFinite);
  const value = markers.reduce(
    (rest, marker) => `NULLIF(${rest}, ${marker})`,
    sql.number(cell, text),
  );
  const thousands = ["[1-9]", "[1-9][0-9]", "[1-9][0-9][0-9]"]
    .map((digits) => sql.matches(sql.skip(text, "-+"), `${digits}.[0-9][0-9][0-9]`))
    .join(" OR ");
  const ambiguous = `WHEN NOT ${sql.isTyped(cell)} AND (${thousands}) THEN ${fail("training had a decimal comma, so store numbers and not text")}`;
  return [
    ...(input.misleading ? [ambiguous] : []),
    `WHEN ${sql.isPlainNumber(text)} THEN ${value}`,
    `WHEN LOWER(${text}) IN ('inf', '+inf', 'infinity', '+infinity') THEN ${sql.infinity}`,
    `WHEN LOWER(${text}) IN ('-inf', '-infinity') THEN -${sql.infinity}`,
    `ELSE ${fail("not a plain number")}`,
  ];
}

/** A time becomes the text YYYY-MM-DD HH:MM:SS.ffffff in UTC, which sorts as the times do. */
function dateCases(
  input: Input,
  id: number,
  text: string,
  sql: SqlDialect,
): { steps: string[][]; cases: string[] } {
  if (input.misleading) {
    throw new InputError(
      `column ${cite(input.column)} had the day between the year and the month in training, which SQL cannot tell from an ISO date`,
    );
  }
  const [stamp, rest, zone] = ["stamp", "rest", "zone"].map((name) => `${name}${id}`);
  const part = (whole: string, from: number, length?: number | string): string =>
    `SUBSTR(${[whole, from, ...(length === undefined ? [] : [length])].join(", ")})`;
  const fits = (value: string, ...shapes: string[]): string =>
    `(${shapes.map((shape) => sql.matches(value, shape.replaceAll("#", "[0-9]"))).join(" OR ")})`;
  const midnight = (...pieces: string[]): string => sql.concat(...pieces, "' 00:00'");
  const completed = caseOf([
    `WHEN ${fits(text, "####-##")} THEN ${midnight(text, "'-01'")}`,
    `WHEN ${fits(text, "########")} THEN ${midnight(part(text, 1, 4), "'-'", part(text, 5, 2), "'-'", part(text, 7, 2))}`,
    `WHEN ${fits(text, "####-##-##")} THEN ${midnight(text)}`,
    `ELSE UPPER(${text})`,
  ]);
  // After the minutes come any seconds with their decimals, and then any zone.
  const tail = part(stamp, 17);
  const zoneText = sql.skip(tail, "0123456789:.");
  const steps = [
    [`${completed} AS ${stamp}`],
    [
      `${part(tail, 1, `LENGTH(${tail}) - LENGTH(${zoneText})`)} AS ${rest}`,
      `REPLACE(LTRIM(${zoneText}), ':', '') AS ${zone}`,
    ],
  ];
  const twoDigits = (whole: string, from: number): string =>
    sql.integer(sql.concat("'0'", part(whole, from, 2)));
  const offset = `(${twoDigits(zone, 2)} * 60 + ${twoDigits(zone, 4)})`;
  const minutes =
    `${twoDigits(stamp, 12)} * 60 + ${twoDigits(stamp, 15)} + ` +
    `CASE ${part(zone, 1, 1)} WHEN '+' THEN -${offset} WHEN '-' THEN ${offset} ELSE 0 END`;
  const utc = sql.timeAfter(part(stamp, 1, 10), `(${minutes}) * 60 + ${twoDigits(rest, 2)}`);
  const decimals = part(sql.concat(part(rest, 5, input.decimals), "'000000'"), 1, 6);
  const valid = [
    fits(stamp, "####-##-##[T ]##:##*"),
    `(${rest} = '' OR ${fits(rest, ":##", ":##.#*")})`,
    `(${zone} IN ('', 'Z', 'UTC') OR ${fits(zone, "[-+]##", "[-+]####")})`,
  ];
  const fail = sql.fail(`not an ISO date in column ${cite(input.column)}`, text);
  const cases = [
    `WHEN ${valid.join("\n    AND ")}\n  THEN COALESCE(${sql.concat(utc, "'.'", decimals)}, ${fail})`,
    `ELSE ${fail}`,
  ];
  return { steps, cases };
}
