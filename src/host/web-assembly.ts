// Node has this global, but only the DOM's type library declares it.

export interface WasmMemory {
  readonly buffer: ArrayBuffer;
}

interface Api {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: unknown };
  Memory: new (pages: { initial: number; maximum: number }) => WasmMemory;
}

export const { WebAssembly } = globalThis as unknown as { WebAssembly: Api };
