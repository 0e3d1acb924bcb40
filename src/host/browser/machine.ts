import { needsFiles } from "./unavailable.js";

declare const navigator: { readonly hardwareConcurrency?: number };

/** Browsers do not tell. This is about what they allow a page. */
const HEAP_BYTES = 2 ** 31;

export const platform = "browser";
export const environment = {};
export const type = (): string => platform;
export const arch = (): string => "wasm32";
export const cpus = (): never[] => [];
export const totalmem = (): number => HEAP_BYTES;
export const getHeapStatistics = () => ({ heap_size_limit: HEAP_BYTES });
export { needsFiles as tmpdir };

/** Only a page that is cross-origin isolated may share memory with its workers. */
export const sharesMemory =
  typeof SharedArrayBuffer !== "undefined" &&
  Reflect.get(globalThis, "crossOriginIsolated") !== false;

export const sharedMemory = (bytes: number): ArrayBufferLike =>
  sharesMemory ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes);

export const availableParallelism = (): number =>
  sharesMemory ? (navigator.hardwareConcurrency ?? 1) : 1;

/** By a message, because timers are slowed to one a second in a hidden tab. */
export const nextTurn = (): Promise<void> =>
  new Promise((resume) => {
    const { port1, port2 } = new MessageChannel();
    Object.assign(port1, { onmessage: () => resume(port1.close()) });
    port2.postMessage(null);
  });
