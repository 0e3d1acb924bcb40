import { BLANKS, cite, NO_VALUE_WORDS, unicodeEscape } from "../data/cells.js";
import {
  cleaningCall,
  columnsOf,
  dateCall,
  decisionFunctions,
  type Helpers,
  inputsOf,
  literal,
  literals,
  missingNumbers,
  missingTexts,
  neededHelpers,
  PATTERNS,
  type Statements,
  typedPairs,
} from "./program.js";
import type { Tree } from "./tree.js";

const SYNTAX: Statements = {
  and: "and",
  or: "or",
  never: "False",
  value: (column) => `x[${literal(column)}]`,
  date: dateCall,
  present: (value) => `${value} is not ABSENT`,
  equals: (value, category) => `${value} == ${literal(category)}`,
  oneOf: (value, categories) => `${value} in ${literals(categories)}`,
  indent: "    ",
  comment: "  # ",
  branch: (condition) => `if ${condition}:`,
  define: (name) => `def ${name}(x):`,
  close: [],
  give: (expression) => `return ${expression}`,
  constant: (value) => (typeof value === "number" ? String(value) : value ? "True" : "False"),
};

const TEXT = `def text(cell, missing=MISSING):
    if isinstance(cell, bytes):
        cell = cell.decode()
    written = str(cell)
    if not isinstance(cell, str):
        # None, NaN, and the NA and NaT of pandas.
        if written.lower() in ("none", "nan", "<na>", "nat"):
            return ABSENT
        if hasattr(cell, "__len__"):
            raise TypeError("a cell cannot be a list or a mapping; for many rows, pass a list of rows")
        written = written.lower() if written in ("True", "False") else re.sub(r"^(-?\\d+)\\.0+$", r"\\1", written)
    written = unicodedata.normalize("NFC", written.strip(BLANKS))
    return ABSENT if written in missing else written`;

const NO_VALUE = `    written = text(cell)
    if written is ABSENT or written.lower() in NO_VALUE:
        return ABSENT`;

const helpers = (tree: Tree): Helpers => ({
  numeric: `def number(cell):
${NO_VALUE}
    if not re.fullmatch(r"${PATTERNS.number}", written.lower(), re.ASCII):
        raise ValueError("not a plain number: " + written)
    value = float(written)
    return ${missingNumbers(tree).length > 0 ? `ABSENT if value in [${missingNumbers(tree).join(", ")}] else ` : ""}value`,
  unambiguous: `def unambiguous(cell):
    """In training, 9.000 meant 9000."""
    if isinstance(cell, (str, bytes)) and re.fullmatch(r"${PATTERNS.thousands}", str(text(cell))):
        raise ValueError("training had a decimal comma, so pass a number, not the text " + text(cell))
    return cell`,
  date: `def date(cell, decimals=6):
    """Milliseconds since 1970. A time without a zone is UTC."""
${NO_VALUE}
    parts = re.fullmatch(
        r"${PATTERNS.day}"
        r"${PATTERNS.time}",
        written.lower(),
        re.ASCII,
    )
    if not parts:
        raise ValueError("not an ISO date: " + written)
    day = datetime(int(parts[1]), int(parts[2] or parts[4]), int(parts[3] or parts[5] or 1))
    hour, minute, second, zone_hour, zone_minute = (int(parts[at] or 0) for at in (6, 7, 8, 11, 12))
    zone = (zone_hour * 60 + zone_minute) * (-1 if parts[10] == "-" else 1)
    minutes = ((day - datetime(1970, 1, 1)).days * 24 + hour) * 60 + minute - zone
    digits = (parts[9] or "")[:decimals].ljust(6, "0")
    return minutes * 60000 + second * 1000 + int(digits[:3]) + int(digits[3:]) / 1000`,
  timestamp: `def timestamp(cell):
    if isinstance(cell, (str, bytes, int, float)) and text(cell) is not ABSENT:
        raise ValueError("training had the day before the month, so pass a datetime, not " + text(cell))
    return cell`,
  categorical: `def category(cell, synonyms, missing=MISSING):
    """Each synonym is a category, a text in lower case that stands for it, and a number that does."""
    written = text(cell, missing)
    if written is ABSENT:
        return ABSENT
    for name, lower, value in synonyms:
        if isinstance(cell, (str, bytes)):
            if written.lower() == lower:
                return name
        elif cell == value or written == str(value):
            return name
    return written`,
  letter: `def letter(cell, position):
    written = text(cell)
    return ABSENT if written is ABSENT else text(written[position - 1 : position])`,
});

const DOCSTRING = `"""A decision tree, written by treesat.

pandas reads texts such as "None", "null" and "N/A" as NaN, which is a missing value here. Where
they are categories, read the file with keep_default_na=False.
"""`;

const PREDICT = `def predict(row, typed=False):
    """Takes a mapping of cells by column name, in which a cell that is absent is missing.

    A DataFrame, a structured array or a list of rows gives a list of labels. With typed=True,
    labels that spell numbers or booleans come back as such.
    """
    if hasattr(row, "_asdict"):
        row = row._asdict()
    fields = getattr(getattr(row, "dtype", None), "names", None)
    if getattr(row, "ndim", 0) == 2 and hasattr(row, "columns"):
        # pandas may number its columns.
        frame = {str(name): row[name].array for name in row.columns}
        absent = [name for name in COLUMNS if name not in frame]
        if absent:
            raise ValueError(f"the frame lacks the columns {absent}")
        return [predict({name: frame[name][at] for name in COLUMNS}, typed) for at in range(len(row))]
    if (fields and row.ndim == 1) or (isinstance(row, list) and all(hasattr(each, "keys") for each in row)):
        return [predict(each, typed) for each in row]
    cells = {str(name): row[name] for name in fields or (row.keys() if hasattr(row, "keys") else [])}
    if COLUMNS and not any(name in cells for name in COLUMNS):
        raise ValueError(f"the row has none of the columns {COLUMNS}")`;

/** A module that needs only the standard library and defines `predict(row)`. */
export function pythonOf(tree: Tree): string {
  const inputs = inputsOf(tree);
  const kinds = new Set(inputs.map(({ kind }) => kind));
  const entries = inputs.map(
    (input) =>
      `        ${literal(input.name)}: ${cleaningCall(input, `cells.get(${literal(input.column)})`, tree)},\n`,
  );
  // Python looks for a declared encoding on the first two lines, so users' text comes later.
  const opening = [
    `${DOCSTRING}\n`,
    "import math\nimport re\nimport unicodedata",
    kinds.has("date") && "from datetime import datetime",
    `\nTARGET = ${literal(tree.target)}`,
    `COLUMNS = ${literals(columnsOf(inputs))}`,
    `TYPED = dict(${typedPairs(tree, SYNTAX)})`,
    `MISSING = ${literals(missingTexts(tree))}`,
    (kinds.has("numeric") || kinds.has("date")) && `NO_VALUE = ${literals(NO_VALUE_WORDS)}`,
    `BLANKS = "${[...BLANKS].map(unicodeEscape).join("")}"`,
    "ABSENT = math.nan  # A missing value answers no to every test.",
  ];
  const predict = `${PREDICT}
    label = decide({
${entries.join("")}    })
    return TYPED.get(label, label) if typed else label`;
  const parts = [
    opening.filter(Boolean).join("\n"),
    predict,
    ...decisionFunctions(tree, SYNTAX),
    TEXT,
    ...neededHelpers(inputs, helpers(tree)),
  ];
  return `${parts.join("\n\n\n")}\n`;
}

/** What `pandas.read_csv` makes NaN by default. */
const PANDAS_MISSING =
  /^(None|NULL|null|NA|N\/A|n\/a|<NA>|#NA|#N\/A( N\/A)?|-?(NaN|nan|1\.#IND|1\.#QNAN))$/;

export const pandasWarnings = (categories: ReadonlyMap<string, readonly string[]>): string[] =>
  [...categories].flatMap(([column, tested]) =>
    tested
      .filter((category) => PANDAS_MISSING.test(category))
      .map(
        (category) =>
          `Warning: pandas reads the category ${cite(category)} of column ${cite(column)} as NaN, which is missing; pass keep_default_na=False to read_csv.`,
      ),
  );
