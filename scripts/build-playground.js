// Packs playground/ and the library into one page, dist/playground.html.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "rolldown";
import { licencesOf, virtualModules } from "./bundle-shared.js";

const read = (file) => readFileSync(file, "utf8");
const escapeHtml = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

const examples = readdirSync("instances")
  .filter((name) => name.endsWith(".csv"))
  .map((name) => [name, read(join("instances", name))]);
const { output } = await build({
  input: "playground/main.ts",
  platform: "browser",
  plugins: [
    virtualModules({
      "playground:examples": `export const examples = ${JSON.stringify(Object.fromEntries(examples))};`,
      // The library draws plots in a stand-in for the DOM, of which a page has no need.
      linkedom: "export const parseHTML = () => ({ document });",
    }),
  ],
  output: { format: "iife", codeSplitting: false, comments: false, minify: true },
  write: false,
});
const [{ code, moduleIds }] = output;

// These would end the script element or hide its end. They can occur only in strings and patterns.
const script = code.replace(/<(?=\/script|!--)/gi, "\\x3C");
// The browser itself then keeps the page's promise: it may load nothing and send nothing.
const policy = [
  "default-src 'none'",
  `script-src 'sha256-${createHash("sha256").update(script).digest("base64")}' 'wasm-unsafe-eval'`,
  "worker-src blob:",
  "style-src 'unsafe-inline'",
  "img-src data:",
  "form-action 'none'",
  "base-uri 'none'",
].join("; ");
const licences = [
  `treesat\n\n${read("LICENSE")}`,
  read("dist/kernels/minisat.LICENSE"),
  ...licencesOf([...moduleIds, fileURLToPath(import.meta.resolve("cadical-wasm"))]),
];

const parts = {
  POLICY: policy,
  VERSION: JSON.parse(read("package.json")).version,
  LICENCES: escapeHtml(licences.join("\n\n")),
  '<link rel="stylesheet" href="style.css">': `<style>${read("playground/style.css")}</style>`,
  '<script src="main.js"></script>': `<script>${script}</script>`,
};
const places = new RegExp(Object.keys(parts).join("|"), "g");
writeFileSync(
  "dist/playground.html",
  read("playground/page.html").replace(places, (place) => parts[place]),
);
