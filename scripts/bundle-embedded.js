// Writes dist/embedded, the modules that src/host/embedded.d.ts declares. A bundler follows
// imports and nothing else, so the WebAssembly and the script of a thread travel as text.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "rolldown";
import { legalComment, licencesOf, threadModules, virtualModules } from "./bundle-shared.js";
import { isFresh } from "./freshness.js";

const FOLDER = "dist/embedded";
const SCRIPTS = ["scripts/bundle-embedded.js", "scripts/bundle-shared.js"];
/** Marks where a thread's script has CaDiCaL's binary, of which one copy then serves all. */
const BINARY_PLACE = "CADICAL_BINARY_GOES_HERE";

const quote = JSON.stringify;
const base64 = (file) => readFileSync(file, "base64");
const packageFile = (id) => fileURLToPath(import.meta.resolve(id));
const write = (name, text) => writeFileSync(`${FOLDER}/${name}.js`, `${text}\n`);
const writeConstant = (name, constant, value, heading = "") =>
  write(name, `${heading}export const ${constant} = ${quote(value)};`);

function embedKernels() {
  const files = readdirSync("dist/kernels").filter((file) => file.endsWith(".wasm"));
  const entries = files.map((file) => [basename(file, ".wasm"), base64(`dist/kernels/${file}`)]);
  const licence = legalComment([readFileSync("dist/kernels/minisat.LICENSE", "utf8")]);
  writeConstant("kernels", "kernels", Object.fromEntries(entries), licence);
}

async function embedCadical() {
  const binary = packageFile("cadical-wasm/cadical.wasm");
  if (isFresh(`${FOLDER}/cadical.js`, [binary, ...SCRIPTS])) return;
  const licence = legalComment(licencesOf([binary]));
  writeConstant("cadical-binary", "binary", base64(binary), licence);
  // The glue looks for its binary through Node's modules and its own address, both of which trip
  // bundlers. It is handed the binary instead, so it is told that it has neither.
  const { output } = await build({
    input: packageFile("cadical-wasm"),
    platform: "neutral",
    external: /^node:/,
    transform: { define: { "globalThis.process": "undefined", "import.meta.url": '""' } },
    output: { comments: false, minify: true },
    write: false,
  });
  if (/node:/.test(output[0].code)) throw new Error("CaDiCaL's glue still imports from Node");
  write("cadical", licence + output[0].code);
}

async function embedThread(platform, format) {
  const inDist = (file) => quote(resolve("dist", file));
  const table = threadModules().map(
    ([name, file]) => `${quote(name)}: () => import(${inDist(file)})`,
  );
  const modules = virtualModules({
    thread: `
      import { serve } from ${inDist("src/host/threads/serve.js")};
      const modules = { ${table} };
      serve((name) => modules[name]());`,
    "#built/embedded/cadical-binary.js": `export const binary = ${quote(BINARY_PLACE)};`,
    [`#built/embedded/${platform}-thread.js`]: `
      export function script() { throw new Error("a job cannot start threads"); }`,
  });
  const { output } = await build({
    input: "thread",
    platform,
    plugins: [modules],
    treeshake: { moduleSideEffects: "no-external" },
    output: { format, codeSplitting: false, comments: false, minify: true },
    write: false,
  });
  write(
    `${platform}-thread`,
    `${legalComment(licencesOf(output[0].moduleIds))}import { binary } from "./cadical-binary.js";
export const script = () => ${quote(output[0].code.split(BINARY_PLACE))}.join(binary);`,
  );
}

mkdirSync(FOLDER, { recursive: true });
writeConstant("version", "version", JSON.parse(readFileSync("package.json", "utf8")).version);
embedKernels();
await embedCadical();
await Promise.all([embedThread("node", "cjs"), embedThread("browser", "iife")]);
