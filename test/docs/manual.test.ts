import { execFile } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { promisify } from "node:util";
import { expect, it } from "vitest";
import { BIN, ROOT, runCli, scratchFolder } from "../support/cli.js";
import { itNeeding } from "../support/environment.js";

const PAGES = ["README.md", ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)]
  .filter((path) => path.endsWith(".md"))
  .map((path) => ({ path, text: readFileSync(join(ROOT, path), "utf8") }));

/** A block may be marked `no-run`, or `needs=PROGRAM,…`. */
const examplesOf = (text) =>
  [...text.matchAll(/^```(sh|js)(?: needs=(\S+))?\n([\s\S]*?)^```/gm)].map(
    ([, language, needs, code]) => ({
      language,
      programs: needs?.split(",") ?? [],
      code,
    }),
  );

/** A folder in which `treesat` is a command and a package. */
function projectFolder() {
  const folder = scratchFolder();
  for (const name of ["instances", "examples"])
    cpSync(join(ROOT, name), join(folder, name), { recursive: true });
  mkdirSync(join(folder, "node_modules/.bin"), { recursive: true });
  symlinkSync(ROOT, join(folder, "node_modules/treesat"));
  symlinkSync(join(ROOT, "node_modules/logic-solver"), join(folder, "node_modules/logic-solver"));
  symlinkSync(BIN, join(folder, "node_modules/.bin/treesat"));
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  return folder;
}

for (const { path, text } of PAGES) {
  const examples = examplesOf(text);
  if (examples.length === 0) continue;
  const programs = ["bash", ...examples.flatMap((example) => example.programs)];
  itNeeding({ programs }, `the examples in ${path} run`, async () => {
    const cwd = projectFolder();
    const PATH = [join(cwd, "node_modules/.bin"), dirname(process.execPath), process.env.PATH].join(
      delimiter,
    );
    for (const { language, code } of examples) {
      const file = `example.${language}`;
      writeFileSync(join(cwd, file), code);
      const [program, ...flags] = language === "sh" ? ["bash", "-e"] : [process.execPath];
      await expect(
        promisify(execFile)(program, [...flags, file], { cwd, env: { ...process.env, PATH } }),
      ).resolves.toBeDefined();
    }
  });
}

it("has no broken links, and the README leads to every page", () => {
  const anchorsOf = (text) =>
    [...text.matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  for (const { path, text } of PAGES) {
    for (const [link, file, anchor] of text.matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]+))?\)/g)) {
      const target = file ? join(ROOT, dirname(path), file) : join(ROOT, path);
      expect(existsSync(target), `${path}: ${link}`).toBe(true);
      if (anchor)
        expect(anchorsOf(readFileSync(target, "utf8")), `${path}: ${link}`).toContain(anchor);
    }
    if (path !== "README.md") expect(PAGES[0].text).toContain(`(${path})`);
  }
});

it("mentions every command, flag and exported function", async () => {
  const manual = PAGES.map(({ text }) => text).join("\n");
  const commands = [...runCli(["--help"]).stdout.matchAll(/^ {2}([a-z-]+) /gm)]
    .map(([, name]) => name)
    .filter((name) => name !== "help");
  const flags = commands.flatMap((name) =>
    runCli([name, "--help"]).stdout.match(/(?<=^ {2}(-\w, )?)--[\w-]+/gm),
  );
  const modules = [
    "src/index",
    "src/sat/cnf/index",
    "src/encodings",
    "src/compare/index",
    "src/methods/models/index",
  ];
  const exported = await Promise.all(
    modules.map(async (module) => Object.keys(await import(join(ROOT, `dist/${module}.js`)))),
  );
  const names = new Set([
    ...commands.map((name) => `treesat ${name}`),
    ...flags,
    ...exported.flat(),
  ]);
  expect(commands.length).toBeGreaterThan(10);
  expect([...names].filter((name) => !manual.includes(name))).toEqual([]);
});
