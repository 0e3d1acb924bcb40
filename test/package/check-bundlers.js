// Run by .ci/check-package in a project that has installed the package. Bundles each application
// in apps/, and runs the result where no node_modules can be found.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import * as esbuild from "esbuild";
import * as vite from "vite";
import { launchChromium } from "./chromium.js";

const PREDICT_BUDGET_BYTES = 30_000;
const TIMEOUT_MILLISECONDS = 120_000;
const ISOLATION = {
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-embedder-policy": "require-corp",
};

const pageFor = (script) =>
  `<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,"><script type="module" src="${script}"></script>`;

async function byEsbuild(app, outfile, options) {
  const { warnings } = await esbuild.build({
    entryPoints: [app],
    bundle: true,
    outfile,
    ...options,
  });
  assert.deepEqual(warnings, []);
}

async function byVite(outDir, { build, ...config }) {
  const customLogger = vite.createLogger("error");
  const warnings = [];
  customLogger.warn = customLogger.warnOnce = (warning) => warnings.push(warning);
  await vite.build({
    configFile: false,
    logLevel: "warn",
    customLogger,
    build: { outDir, emptyOutDir: true, ...build },
    ...config,
  });
  // CaDiCaL alone is larger than the size at which Vite remarks on a chunk.
  assert.deepEqual(
    warnings.filter((warning) => !/chunks are larger|PLUGIN_TIMINGS/.test(warning)),
    [],
  );
}

/** Each writes `main.js`, `main.cjs` or `index.html` into `folder`. */
const BUILDS = {
  "esbuild for Node, as CommonJS": (app, folder) =>
    byEsbuild(app, join(folder, "main.cjs"), { platform: "node" }),
  "esbuild for Node, as a module": (app, folder) =>
    byEsbuild(app, join(folder, "main.js"), { platform: "node", format: "esm" }),
  "Vite for Node": (app, folder) =>
    byVite(folder, {
      ssr: { noExternal: true },
      build: { ssr: app, rolldownOptions: { output: { entryFileNames: "main.js" } } },
    }),
  "esbuild for the browser": async (app, folder) => {
    await byEsbuild(app, join(folder, "page.js"), { minify: true });
    fs.writeFileSync(join(folder, "index.html"), pageFor("page.js"));
  },
  "Vite for the browser": (app, folder) => {
    fs.writeFileSync("index.html", pageFor(app));
    return byVite(folder, {});
  },
};

function runInNode(folder) {
  fs.writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  const main = fs.readdirSync(folder).find((name) => name.startsWith("main."));
  const options = { cwd: folder, encoding: "utf8", timeout: TIMEOUT_MILLISECONDS };
  assert.equal(execFileSync(process.execPath, [main], options).trim(), "PASSED");
}

async function runInBrowser(browser, folder, headers = {}) {
  const server = createServer(({ url }, response) => {
    const type = url.endsWith(".js") ? "text/javascript" : "text/html";
    response.writeHead(200, { "content-type": type, ...headers });
    response.end(fs.readFileSync(join(folder, url)));
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const page = await browser.newPage();
  try {
    const verdict = new Promise((resolve) => {
      page.on("console", (message) => resolve(message.text())).on("pageerror", resolve);
      setTimeout(resolve, TIMEOUT_MILLISECONDS, "no verdict in time").unref();
    });
    await page.goto(`http://127.0.0.1:${server.address().port}/index.html`);
    assert.equal(await verdict, "PASSED");
    assert.equal(
      await page.evaluate("typeof SharedArrayBuffer"),
      headers === ISOLATION ? "function" : "undefined",
    );
  } finally {
    await page.close();
    server.close();
  }
}

const packedBytesIn = (folder) =>
  fs
    .readdirSync(folder, { recursive: true })
    .filter((name) => /\.c?js$/.test(name))
    .reduce((bytes, name) => bytes + gzipSync(fs.readFileSync(join(folder, name))).length, 0);

const [chromiumPath, only = ""] = process.argv.slice(2);
fs.cpSync(new URL("apps", import.meta.url), "apps", { recursive: true });
const scratch = fs.mkdtempSync(join(tmpdir(), "treesat-bundles-"));
const browser = await launchChromium(chromiumPath);
try {
  for (const [name, build] of Object.entries(BUILDS)) {
    for (const app of ["predict", "everything"]) {
      if (!`${name}: ${app}`.includes(only)) continue;
      const folder = fs.mkdtempSync(join(scratch, app));
      await build(`./apps/${app}.js`, folder);
      const bytes = packedBytesIn(folder);
      console.log(`${name}: ${app}, ${Math.round(bytes / 1000)} kB gzipped`);
      if (app === "predict") assert(bytes < PREDICT_BUDGET_BYTES, "predicting carries too much");
      if (name.includes("Node")) runInNode(folder);
      else {
        await runInBrowser(browser, folder);
        if (app === "everything") await runInBrowser(browser, folder, ISOLATION);
      }
    }
  }
} finally {
  await browser.close();
  fs.rmSync(scratch, { recursive: true });
}
