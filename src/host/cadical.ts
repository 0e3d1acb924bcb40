// `cadical-wasm`, except that its binary comes from a module rather than from a file beside it.
import type * as original from "cadical-wasm";
import * as glue from "#built/embedded/cadical.js";
import { binary } from "#built/embedded/cadical-binary.js";
import { fromBase64 } from "./bytes.js";
import { WebAssembly } from "./web-assembly.js";

export type { CadicalModule, SolverOptions } from "cadical-wasm";
export type Cadical = original.Cadical;
export const Cadical: typeof original.Cadical = glue.Cadical;

let compiled: object | undefined;

export const createModule: typeof original.createModule = (options) =>
  glue.createModule({
    instantiateWasm(imports: object, receive: (instance: object) => void): void {
      compiled ??= new WebAssembly.Module(fromBase64(binary));
      receive(new WebAssembly.Instance(compiled, imports));
    },
    ...options,
  });
