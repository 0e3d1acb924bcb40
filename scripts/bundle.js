// Bundles what `treesat solve` loads into dist/bundles: over a hundred modules, read one by one,
// take longer than most small problems.
import { rmSync } from "node:fs";
import { build } from "rolldown";
import { BUNDLED_JOBS, isPackage, legalComment, licencesOf } from "./bundle-shared.js";

const ENTRIES = {
  solve: "src/cli/solve-entry.js",
  worker: "src/host/threads/worker.js",
  ...BUNDLED_JOBS,
};

/** Too large to copy into each bundle. */
const LARGE = /^#built\/embedded\/(cadical-binary|node-thread)\.js$/;

/** Every run loads these, and each is many files. Other packages are loaded when needed. */
const INLINED = ["commander", "d3-hierarchy"];

rmSync("dist/bundles", { recursive: true, force: true });
// One build each: together they would share many small chunks.
for (const [name, module] of Object.entries(ENTRIES)) {
  await build({
    input: { [name]: `./dist/${module}` },
    platform: "node",
    external: (id) => (isPackage(id) && !INLINED.includes(id)) || LARGE.test(id),
    treeshake: { moduleSideEffects: "no-external" },
    preserveEntrySignatures: "allow-extension",
    output: {
      dir: "dist/bundles",
      chunkFileNames: `${name}-[name].js`,
      comments: false,
      postBanner: ({ moduleIds }) => legalComment(licencesOf(moduleIds)),
    },
  });
}
