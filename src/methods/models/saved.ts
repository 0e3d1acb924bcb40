// What the kinds of saved model share when they are opened: checks of their JSON, and show formats.
import { cite } from "../../data/cells.js";
import { InputError } from "../../support/errors.js";
import { headFault, isAmount, isFields, isListOf, testFault } from "../../tree/check.js";
import type { Diagram } from "../../tree/diagram.js";
import { drawDot, drawMermaid } from "../../tree/graphs.js";
import type { OpenedModel } from "../../tree/model.js";
import { PROGRAM_FORMATS, showTree } from "../../tree/show.js";
import { drawSvg } from "../../tree/svg.js";
import type { Tree } from "../../tree/tree.js";
import type { Header } from "./header.js";

export type Fields = Readonly<Record<string, unknown>>;

/** Checks one saved model's JSON, and names the place of the first fault. */
export class Checker {
  readonly columns: Header<string>["columns"];
  private readonly kinds;

  /** Checks the header. `classes` are the model's labels. */
  constructor(
    json: Fields,
    private readonly source: string,
    classes: unknown = [],
  ) {
    const cause = headFault({ target: "", ...json, classes });
    if (cause) throw new InputError(`${source}: ${cause}`);
    this.columns = json.columns as Header<string>["columns"];
    this.kinds = new Map(this.columns.map(({ name, kind }) => [name, kind]));
    this.that(this.kinds.size === this.columns.length, "columns", "a list of distinct names");
  }

  that(holds: boolean, place: string, expected: string): void {
    if (holds) return;
    const shown = place.length > 80 ? `...${place.slice(-80)}` : place;
    throw new InputError(`${this.source}: at ${shown}: expected ${expected}`);
  }

  fields(value: unknown, place: string): Fields {
    this.that(isFields(value), place, "an object");
    return value as Fields;
  }

  /** Checks a list of objects, and visits each. */
  each(
    value: unknown,
    place: string,
    visit: (item: Fields, place: string, at: number) => void,
  ): void {
    this.that(Array.isArray(value), place, "a list");
    for (const [at, item] of (value as unknown[]).entries()) {
      visit(this.fields(item, `${place}[${at}]`), `${place}[${at}]`, at);
    }
  }

  counts(value: unknown, length: number, place: string): void {
    const fits = isListOf(value, isAmount) && value.length === length;
    this.that(fits, place, `${length} counts, each 0 or more`);
  }

  test(value: unknown, place: string): void {
    const cause = testFault(value, this.kinds);
    if (cause) throw new InputError(`${this.source}: at ${place}: ${cause}`);
  }
}

export type Writers = Readonly<Record<string, () => string>>;

/** `name` completes "for …". */
export const shower =
  (name: string, writers: Writers): OpenedModel["show"] =>
  (format) => {
    if (Object.hasOwn(writers, format)) return writers[format]();
    const offered = Object.keys(writers).join(", ");
    throw new InputError(
      `--format for ${name} must be one of ${offered}, not ${cite(String(format))}`,
    );
  };

export const pictures = (
  diagram: () => Diagram,
  title: string,
  legend: readonly string[] = [],
): Writers => ({
  svg: () => drawSvg(diagram(), { title, legend }),
  dot: () => drawDot(diagram()),
  mermaid: () => drawMermaid(diagram()),
});

/** The code of a decision tree that predicts the same. */
export const programs = (tree: () => Tree): Writers =>
  Object.fromEntries(PROGRAM_FORMATS.map((format) => [format, () => showTree(tree(), format)]));

/** A diagram in the layout of a printed tree. */
export function outline(
  { lines: [heading, ...details], branches = [] }: Diagram,
  indent = "",
): string {
  const facts = details.length > 0 && branches.length === 0 ? `  [${details.join(", ")}]` : "";
  const below = branches.map(({ label, to }, at) => {
    const [joint, rail] = at === branches.length - 1 ? ["└─", "   "] : ["├─", "│  "];
    return `${indent}${joint} ${label}: ${outline(to, indent + rail)}`;
  });
  return `${heading}${branches.length > 0 ? "?" : facts}\n${below.join("")}`;
}

/** The questions and answers of a list, then its default answer. */
export interface Cascade {
  readonly steps: readonly { readonly conditions: readonly string[]; readonly answer: Diagram }[];
  readonly otherwise: Diagram;
}

export function cascadeText({ steps, otherwise }: Cascade): string {
  const lines = steps.map(
    ({ conditions, answer }, at) =>
      `${at === 0 ? "if" : "else if"} ${conditions.join(" and ") || "true"} then ${outline(answer)}`,
  );
  return `${lines.join("")}${steps.length > 0 ? "else" : "always"} ${outline(otherwise)}`;
}

export const cascadeDiagram = ({ steps, otherwise }: Cascade): Diagram =>
  steps.reduceRight(
    (rest, { conditions: [first = "true", ...others], answer }): Diagram => ({
      lines: [first, ...others.map((condition) => `and ${condition}`)],
      branches: [
        { label: "yes", to: answer },
        { label: "no", to: rest },
      ],
      size: (answer.size ?? 0) + (rest.size ?? 0),
    }),
    otherwise,
  );

/** Longer lists are no use, and would nest pictures too deeply. */
export const LONGEST_LIST = 2000;
