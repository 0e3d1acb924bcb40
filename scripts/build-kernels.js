// Compiles each kernels/NAME/index.ts (AssemblyScript) to dist/kernels/NAME.wasm.
import { mkdirSync } from "node:fs";
import { isFresh } from "./freshness.js";

const FLAGS = ["-O3", "--runtime", "stub", "--enable", "simd", "--noAssert", "--use", "abort="];

mkdirSync("dist/kernels", { recursive: true });
for (const name of ["errors", "pure"]) {
  const output = `dist/kernels/${name}.wasm`;
  if (isFresh(output, ["kernels/base", `kernels/${name}`])) continue;
  const { default: asc } = await import("assemblyscript/asc");
  const { error, stderr } = await asc.main([`kernels/${name}/index.ts`, "-o", output, ...FLAGS]);
  if (error) throw new Error(stderr.toString());
}
