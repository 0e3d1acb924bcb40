import { kernels } from "#built/embedded/kernels.js";
import { fromBase64 } from "./bytes.js";
import { type WasmMemory, WebAssembly } from "./web-assembly.js";

export type { WasmMemory };

const compiled = new Map<string, object>();

/** Compiles `dist/kernels/NAME.wasm`, once per thread. */
function compileKernel(name: string): object {
  const module = compiled.get(name) ?? new WebAssembly.Module(fromBase64(kernels[name]));
  compiled.set(name, module);
  return module;
}

export function instantiateKernel<Exports>(name: string, imports: object): Exports {
  return new WebAssembly.Instance(compileKernel(name), imports).exports as Exports;
}

export const wasmMemory = (initialBytes: number, mostBytes: number): WasmMemory =>
  new WebAssembly.Memory({ initial: initialBytes / 65536, maximum: mostBytes / 65536 });
