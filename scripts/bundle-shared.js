// What the bundling scripts have in common.
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";

/** The jobs that `treesat solve` runs, which have a bundle each: `bundles/NAME.js`. */
export const BUNDLED_JOBS = {
  sat: "src/engines/sat/job.js",
  pure: "src/engines/search/pure/job.js",
  errors: "src/engines/search/errors/job.js",
};

const EXPORTS_WORK =
  /^export (?:(?:const|(?:async )?function) (?:job|answer)\b|\{[^}]*\b(?:job|answer),?\s*\})/m;

/** The modules that a thread can be asked to load: from the name it is given to a path in `dist/`. */
export function threadModules() {
  const found = readdirSync("src", { recursive: true })
    .map((file) => `src/${file.replaceAll(path.sep, "/")}`)
    .filter((file) => file.endsWith(".ts") && EXPORTS_WORK.test(readFileSync(file, "utf8")))
    .map((file) => file.replace(/\.ts$/, ".js"))
    .sort();
  return [
    ...found.map((file) => [file, file]),
    ...Object.entries(BUNDLED_JOBS).map(([name, file]) => [`bundles/${name}.js`, file]),
  ];
}

/** Whether an import names a package or a module of Node's. `c:\code` is neither. */
export const isPackage = (id, paths = path) => /^[a-z@]/.test(id) && !paths.isAbsolute(id);

/** A plugin that makes each id in `sources` a module with that text. */
export const virtualModules = (sources) => ({
  name: "virtual-modules",
  resolveId: {
    filter: { id: new RegExp(`^(${Object.keys(sources).join("|")})$`) },
    handler: (id) => `\0${id}`,
  },
  load: { filter: { id: /^\0/ }, handler: (id) => sources[id.slice(1)] },
});

/** The name and licence of each package that has a file among `moduleIds`. */
export function licencesOf(moduleIds) {
  const packages = moduleIds
    .map((id) => /^.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(id.replaceAll(path.sep, "/")))
    .filter((match) => match && !match[0].startsWith("\0"));
  return [...new Map(packages.map(([folder, name]) => [name, folder]))]
    .sort()
    .map(([name, folder]) => {
      const read = (file) => readFileSync(path.join(folder, file), "utf8");
      const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
      return `${name}\n\n${file ? read(file) : JSON.parse(read("package.json")).license}`;
    });
}

/** A comment that bundlers keep. */
export const legalComment = (licences) =>
  licences.length > 0 ? `/*!\n${licences.join("\n")}*/\n` : "";
