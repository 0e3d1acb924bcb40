// Small helpers for the page. Text is only ever added as text, so no cell can become markup.

import { forThePage } from "./wording.js";

type Child = Node | string;

export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: readonly Child[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const button = (text: string, onclick: () => void): HTMLButtonElement =>
  element("button", { type: "button", onclick }, text);

export const checkbox = (text: string, properties: Partial<HTMLInputElement>): HTMLElement =>
  element(
    "label",
    { className: "check" },
    element("input", { type: "checkbox", ...properties }),
    text,
  );

/** A box that scrolls, by keyboard too. */
export const scroller = (name: string, className: string, ...children: Child[]): HTMLElement =>
  element(
    "div",
    { className: `scroller ${className}`, tabIndex: 0, role: "region", ariaLabel: name },
    ...children,
  );

export function table(
  name: string,
  head: readonly string[],
  rows: readonly Child[][],
): HTMLElement {
  const row = (tag: "th" | "td", cells: readonly Child[]): HTMLElement =>
    element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  const body = element("tbody", {}, ...rows.map((cells) => row("td", cells)));
  return scroller(name, "", element("table", {}, element("thead", {}, row("th", head)), body));
}

export const figures = (values: Readonly<Record<string, string>>): HTMLElement[] =>
  Object.entries(values).map(([name, value]) =>
    element("div", {}, element("dt", {}, name), element("dd", {}, value)),
  );

export const items = (texts: readonly string[]): HTMLElement[] =>
  texts.map((text) => element("li", {}, forThePage(text)));

export type Tone = "plain" | "busy" | "good" | "unsure" | "bad";

export function say(status: HTMLElement, tone: Tone, headline = "", detail = ""): void {
  status.className = `message ${tone}`;
  status.replaceChildren();
  if (headline) status.append(element("strong", {}, headline), " ");
  if (detail) status.append(forThePage(detail));
}

export function complain(status: HTMLElement, error: unknown): void {
  say(status, "bad", "", error instanceof Error ? error.message : String(error));
}

export function download(name: string, content: string | Uint8Array): void {
  const href = URL.createObjectURL(new Blob([content as BlobPart]));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function onSubmit(form: HTMLFormElement, action: (values: FormData) => unknown): void {
  form.onsubmit = (event) => {
    event.preventDefault();
    action(new FormData(form));
  };
}

/** Calls `action` with each chosen file, even if it is the one chosen before. */
export function onFile(input: HTMLInputElement, action: (file: File) => unknown): void {
  input.onchange = () => {
    const [file] = input.files ?? [];
    if (file) action(file);
    input.value = "";
  };
}

const NUMBERS = new Intl.NumberFormat("en", {
  maximumFractionDigits: 0,
  maximumSignificantDigits: 4,
  roundingPriority: "morePrecision",
} as Intl.NumberFormatOptions);

export const numberText = (value: number | undefined): string =>
  value === undefined || !Number.isFinite(value) ? "–" : NUMBERS.format(value);

export const counted = (count: number, noun: string, plural = `${noun}s`): string =>
  `${numberText(count)} ${count === 1 ? noun : plural}`;

export const secondsText = (seconds: number): string =>
  `${seconds.toFixed(seconds < 10 ? 2 : 1)} s`;
