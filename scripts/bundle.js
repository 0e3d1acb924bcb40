// Bundles what `treesat solve` loads into dist/bundles: over a hundred modules, read one by one,
// take longer than most small problems.
import { rmSync } from "node:fs";
import { build } from "rolldown";

const ENTRIES = {
  solve: "cli/solve-entry",
  worker: "host/threads/worker",
  sat: "engines/sat/job",
  pure: "engines/search/pure/job",
  errors: "engines/search/errors/job",
};

const isPackage = (id) => /^[a-z@]/.test(id) && !id.startsWith("dist/");

rmSync("dist/bundles", { recursive: true, force: true });
// One build each: together they would share many small chunks.
for (const [name, module] of Object.entries(ENTRIES)) {
  await build({
    input: { [name]: `dist/src/${module}.js` },
    platform: "node",
    external: isPackage,
    preserveEntrySignatures: "allow-extension",
    output: { dir: "dist/bundles", chunkFileNames: `${name}-[name].js`, comments: false },
  });
}
