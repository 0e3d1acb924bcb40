// Modules that scripts/bundle-embedded.js writes. They hold as text what would otherwise be files
// beside the library, so that a bundler carries it along.

declare module "#built/embedded/version.js" {
  export const version: string;
}

declare module "#built/embedded/kernels.js" {
  /** Each WebAssembly file of `dist/kernels`, in base64, by name. */
  export const kernels: Readonly<Record<string, string>>;
}

declare module "#built/embedded/cadical.js" {
  export { Cadical, createModule } from "cadical-wasm";
}

declare module "#built/embedded/cadical-binary.js" {
  /** In base64. */
  export const binary: string;
}

declare module "#built/embedded/node-thread.js" {
  /** A script that holds every job and serves them in a thread. */
  export function script(): string;
}

declare module "#built/embedded/browser-thread.js" {
  export function script(): string;
}
