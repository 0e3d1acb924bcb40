import { readFileSync } from "node:fs";
import { builtPath } from "./built.js";

export interface WasmMemory {
  readonly buffer: ArrayBuffer;
}

// Node has this global, but only the DOM's type library declares it.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: unknown };
  Memory: new (pages: { initial: number; maximum: number }) => WasmMemory;
};

const compiled = new Map<string, object>();

/** Compiles `dist/kernels/NAME.wasm`, once per thread. */
function compileKernel(name: string): object {
  const module =
    compiled.get(name) ?? new WebAssembly.Module(readFileSync(builtPath(`kernels/${name}.wasm`)));
  compiled.set(name, module);
  return module;
}

export function instantiateKernel<Exports>(name: string, imports: object): Exports {
  return new WebAssembly.Instance(compileKernel(name), imports).exports as Exports;
}

export const wasmMemory = (initialBytes: number, mostBytes: number): WasmMemory =>
  new WebAssembly.Memory({ initial: initialBytes / 65536, maximum: mostBytes / 65536 });
