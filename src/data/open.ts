// Recognises a source's format, and hands it to that format's reader.
import type { Buffer } from "../host/bytes.js";
import { ARRAY, checkArgument, either, PATH } from "../support/arguments.js";
import { InputError } from "../support/errors.js";
import { checkOptions, flagOf } from "../support/option-table.js";
import { fileColumns, type Schema } from "./align.js";
import { arffTable, isArff } from "./arff.js";
import { CONTENT, type Content, readSource } from "./bytes.js";
import { tidy } from "./cells.js";
import { decodeText } from "./charset.js";
import { delimitedTable } from "./delimited.js";
import type { Hints } from "./grid.js";
import { isJson, jsonTable } from "./json.js";
import { isLibsvm, libsvmTable } from "./libsvm.js";
import { objectTable } from "./objects.js";
import { DATA_OPTIONS, type DataOptions } from "./options.js";
import { type Table, withNames } from "./table.js";

/** A path, "-" for standard input, one object a row, or a file's content. */
export type DataSource = string | readonly object[] | Content;

const SOURCE = either(PATH, { ...ARRAY, expects: "an array of objects" }, CONTENT);

/** The table in any source. With a schema, what it remembers of reading applies. */
export async function openTable(
  source: DataSource,
  options: DataOptions,
  notes: string[],
  schema?: Schema,
): Promise<Table> {
  checkArgument("readDataset", "source", source, SOURCE);
  checkOptions(DATA_OPTIONS, options);
  let table: Table;
  if (Array.isArray(source)) {
    refuseLayout(options, "an array of objects", Array.isArray(source[0]) ? ["names"] : []);
    table = objectTable(source, notes, options.names !== undefined);
  } else {
    const file = await readSource(source as string | Content);
    table = await parseTable(file.source, file.bytes, options, hintsOf(options, schema), notes);
  }
  const { missing = table.missing, names } = schema?.reading ?? {};
  if (options.names) table = withNames(table, options.names, notes);
  else if (table.headerless && names?.length === table.columns.length)
    table = withNames(table, names, notes);
  return { ...table, missing };
}

function hintsOf({ target, weights, ignore = [], names }: DataOptions, schema?: Schema): Hints {
  const named = [target ?? "", weights ?? "", ...ignore, ...(names ?? [])].filter(
    (name) => !/^(first|last|)$/.test(name),
  );
  const expected = new Set([...named.map(tidy), ...(schema ? fileColumns(schema) : [])]);
  return { expected, target: schema && (schema.target ?? ""), reading: schema?.reading };
}

async function parseTable(
  source: string,
  raw: Buffer,
  options: DataOptions,
  hints: Hints,
  notes: string[],
): Promise<Table> {
  const signature = raw.toString("hex", 0, 8);
  if (signature.startsWith("504b0304")) {
    refuseLayout(options, "a workbook", ["sheet", "header", "names", "ignoreLines"]);
    return (await import("./xlsx.js")).xlsxTable(source, raw, options, hints, notes);
  }
  if (signature.startsWith("5041523115") || /^PAR1PAR1$/.test(ends(raw))) {
    refuseLayout(options, "Parquet");
    return (await import("./parquet.js")).parquetTable(source, raw, notes);
  }
  refuseOtherFormats(raw, signature, source);
  const charsets = { given: options.charset, trained: hints.reading?.charset };
  const { text, charset } = await decodeText(raw, source, charsets, notes);
  return { ...textTable(source, text, options, hints, notes), charset };
}

const ends = (bytes: Buffer): string =>
  bytes.toString("latin1", 0, 4) + bytes.toString("latin1", Math.max(4, bytes.length - 4));

function textTable(
  source: string,
  text: Buffer,
  options: DataOptions,
  hints: Hints,
  notes: string[],
): Table {
  if (isArff(source, text)) {
    refuseLayout(options, "ARFF", ["charset", "ignoreLines"]);
    return arffTable(source, text, options, notes);
  }
  if (options.separator === undefined && isJson(source, text)) {
    const table = jsonTable(source, text, options, hints, notes);
    const ofArrays = table.headerless === undefined ? [] : (["header", "names"] as const);
    refuseLayout(options, "this JSON", ["charset", ...ofArrays]);
    return table;
  }
  if (options.separator === undefined && isLibsvm(source, text, hints)) {
    refuseLayout(options, "LIBSVM's format", ["charset", "ignoreLines"]);
    return libsvmTable(source, text, options, hints);
  }
  refuseLayout(
    options,
    "a text file",
    LAYOUT_OPTIONS.filter((key) => key !== "sheet"),
  );
  return delimitedTable(source, text, options, hints, notes);
}

const LAYOUT_OPTIONS = ["header", "separator", "charset", "ignoreLines", "names", "sheet"] as const;

function refuseLayout(
  options: DataOptions,
  format: string,
  allowed: readonly (keyof DataOptions)[] = [],
): void {
  const given = LAYOUT_OPTIONS.find((key) => options[key] !== undefined && !allowed.includes(key));
  if (given) throw new InputError(`${flagOf(given)} does not apply to ${format}`);
}

const SIGNATURES: readonly (readonly [hex: string, advice: string])[] = [
  ["d0cf11e0", "an old or encrypted Excel workbook; save it as .xlsx or CSV"],
  ["fd377a58", "packed with xz; unpack it first"],
  ["28b52ffd", "packed with zstd; unpack it first"],
  ["425a68393141", "packed with bzip2; unpack it first"],
];

/** Names the common formats that would otherwise be read as a table of nonsense. */
function refuseOtherFormats(bytes: Buffer, signature: string, source: string): void {
  let advice = SIGNATURES.find(([hex]) => signature.startsWith(hex))?.[1];
  if (/^\s*<(!doctype|html|\?xml)/i.test(bytes.toString("latin1", 0, 200)))
    advice = "a web page or XML, not a table";
  const opening = bytes.toString("latin1", 0, 2 ** 16).replace(/^(c( .*)?\r?\n)*/, "");
  if (/^p\s+(w?cnf\s+\d|inccnf)/.test(opening) || /\.[wi]?cnf(\.gz)?$/i.test(source))
    advice = "a formula, not a table; treesat sat solves it";
  if (/\.names$/i.test(source))
    advice = "a description of a data set; its rows are in the .data file";
  if (advice) throw new InputError(`${source}: this is ${advice}`);
}
