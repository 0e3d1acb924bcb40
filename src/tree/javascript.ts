import { NO_VALUE_WORDS } from "../data/cells.js";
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
  and: "&&",
  or: "||",
  never: "false",
  value: (column) => `x[${literal(column)}]`,
  date: dateCall,
  present: (value) => `!Number.isNaN(${value})`,
  equals: (value, category) => `${value} === ${literal(category)}`,
  oneOf: (value, categories) => `${literals(categories)}.includes(${value})`,
  indent: "  ",
  comment: " // ",
  branch: (condition) => `if (${condition}) {`,
  define: (name) => `function ${name}(x) {`,
  close: ["}"],
  give: (expression) => `return ${expression};`,
  constant: String,
};

const TEXT = `// A missing value becomes NaN, which answers no to every test.
function text(cell, missing = MISSING) {
  const given = cell instanceof Date ? cell.toJSON() : cell;
  if (given == null || Number.isNaN(given)) return NaN;
  if (typeof given === "object") throw new TypeError("a cell cannot be an array or an object");
  const written = String(given).trim().normalize();
  return missing.includes(written) ? NaN : written;
}`;

const NO_VALUE = `Number.isNaN(written) || NO_VALUE.includes(written.toLowerCase())`;

const helpers = (tree: Tree): Helpers => ({
  numeric: `function number(cell) {
  const written = text(cell);
  if (${NO_VALUE}) return NaN;
  if (!/^${PATTERNS.number}$/i.test(written))
    throw new RangeError("not a plain number: " + written);
  const value = Number(written.replace(/inf.*/i, "Infinity"));
  return ${missingNumbers(tree).length > 0 ? `[${missingNumbers(tree).join(", ")}].includes(value) ? NaN : ` : ""}value;
}`,
  unambiguous: `// In training, 9.000 meant 9000.
function unambiguous(cell) {
  if (typeof cell === "string" && /^${PATTERNS.thousands}$/.test(cell.trim()))
    throw new RangeError("training had a decimal comma, so pass a number, not the text " + cell);
  return cell;
}`,
  date: `// Milliseconds since 1970. A time without a zone is UTC.
function date(cell, decimals = 6) {
  if (cell instanceof Date) return cell.getTime();
  const written = text(cell);
  if (${NO_VALUE}) return NaN;
  const parts = /^${PATTERNS.day}${PATTERNS.time}$/i.exec(written) ?? [];
  const [hour = 0, minute = 0, second = 0, fraction = "", sign = "+", zoneHour = 0, zoneMinute = 0] = parts.slice(6);
  const midnight = Date.parse([parts[1], parts[2] ?? parts[4], parts[3] ?? parts[5] ?? "01"].join("-") + "T00:00Z");
  if (parts.length === 0 || Number.isNaN(midnight)) throw new RangeError("not an ISO date: " + written);
  const minutes = hour * 60 + Number(minute) - Number(sign + 1) * (zoneHour * 60 + Number(zoneMinute));
  const digits = fraction.slice(0, decimals).padEnd(6, "0");
  return midnight + minutes * 60000 + second * 1000 + Number(digits.slice(0, 3)) + digits.slice(3) / 1000;
}`,
  timestamp: `function timestamp(cell) {
  if (typeof cell !== "object" && !Number.isNaN(text(cell)))
    throw new RangeError("training had the day before the month, so pass a Date, not " + cell);
  return cell;
}`,
  categorical: `// Each synonym is a category, a text in lower case that stands for it, and a number that does.
function category(cell, synonyms, missing = MISSING) {
  const written = text(cell, missing);
  if (Number.isNaN(written)) return NaN;
  const fits = ([, lower, number]) =>
    typeof cell === "string" ? lower === written.toLowerCase() : number === Number(cell);
  return synonyms.find(fits)?.[0] ?? written;
}`,
  letter: `function letter(cell, position) {
  return text(text(cell)[position - 1]);
}`,
});

/** An ES module without dependencies that exports `predict(row)`. */
export function javascriptOf(tree: Tree): string {
  const inputs = inputsOf(tree);
  // A bare __proto__ key would set the object's prototype.
  const key = (name: string): string =>
    name === "__proto__" ? `[${literal(name)}]` : literal(name);
  const entries = inputs.map(
    (input) =>
      `    ${key(input.name)}: ${cleaningCall(input, `cell(${literal(input.column)})`, tree)},\n`,
  );
  const predict = `/**
 * Takes an object of cells by column name, in which a cell that is absent is missing, or an array
 * of such rows. With { typed: true }, labels that spell numbers or booleans come back as such.
 */
export function predict(row, { typed = false } = {}) {
  if (Array.isArray(row) && row.every((each) => typeof each === "object"))
    return row.map((each) => predict(each, { typed }));
  const has = (name) => Object.hasOwn(Object(row), name);
  if (COLUMNS.length > 0 && !COLUMNS.some(has))
    throw new TypeError("the row has none of the columns " + JSON.stringify(COLUMNS));
  const cell = (name) => (has(name) ? row[name] : null);
  const label = decide({
${entries.join("")}  });
  return typed ? (TYPED.get(label) ?? label) : label;
}`;
  const constants = [
    `const COLUMNS = ${literals(columnsOf(inputs))};`,
    `const TYPED = new Map(${typedPairs(tree, SYNTAX)});`,
    `const MISSING = ${literals(missingTexts(tree))};`,
  ];
  if (inputs.some(({ kind }) => kind !== "categorical"))
    constants.push(`const NO_VALUE = ${literals(NO_VALUE_WORDS)};`);
  const heading = `// A decision tree for ${literal(tree.target)}, written by treesat.`;
  const parts = [
    heading,
    predict,
    ...decisionFunctions(tree, SYNTAX),
    constants.join("\n"),
    TEXT,
    ...neededHelpers(inputs, helpers(tree)),
  ];
  return `${parts.join("\n\n")}\n`;
}
