import { createRequire } from "node:module";

/** The path of a file under `dist/`, the same whether the caller runs from source or built. */
export const builtPath = (file: string): string =>
  createRequire(import.meta.url).resolve(`#built/${file}`);
