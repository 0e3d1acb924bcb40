import { instantiateKernel } from "../../../host/wasm.js";
import type { Team } from "./team.js";

/** Told of work as it is done, in units of roughly a nanosecond. It may throw to end the call. */
export type Pause = (work: number) => void;

/** The question needs more memory or stack than a kernel has. */
export class Outgrown extends Error {}

interface Global {
  readonly value: number;
}

/** Where a kernel's lemmas go. Each call gets `count` numbers from `first` on, and names the lemma. */
export interface LemmaSink {
  loners(memory: Int32Array, first: number, count: number): number;
  split(memory: Int32Array, first: number, count: number, depth: number, bound: number): number;
}

/** The exports of kernels/pure/index.ts. */
export interface PureWasm {
  readonly memory: { readonly buffer: ArrayBuffer };
  readonly scratch: Global;
  readonly tree: Global;
  readonly expansions: Global;
  readonly mostLoners: Global;
  readonly mostLonersLemma: Global;
  startLoading(rows: number, classes: number, sides: number): void;
  setLabels(): void;
  addFeature(cuts: number): void;
  finishLoading(cacheBytes: number, inTeam: boolean, logging: boolean): void;
  solve(maxSplits: number, maxDepth: number): number;
  refutation(): number;
  isWitness(row: number): number;
  improve(maxDepth: number, effort: number, heat: number): void;
  findLoners(): void;
  seedRandom(seed: number): void;
  takeWork(): number;
}

export function instantiate(pause: Pause, team?: Team, lemmas?: LemmaSink): PureWasm {
  let message = new Int32Array();
  // A view is kept until the message moves, or growing the memory empties it.
  const messageAt = (address: number, bytes: number): Int32Array => {
    if (message.byteOffset !== address || message.byteLength !== bytes) {
      message = new Int32Array(exports.memory.buffer, address, bytes / 4);
    }
    return message;
  };
  let words = new Int32Array();
  const memory = (): Int32Array => {
    if (words.length === 0) words = new Int32Array(exports.memory.buffer);
    return words;
  };
  const exports = instantiateKernel<PureWasm>("pure", {
    memory: {
      outgrown() {
        throw new Outgrown();
      },
    },
    work: { pause },
    lemmas: {
      logLoners: (address: number, count: number) => lemmas?.loners(memory(), address >>> 2, count),
      logSplit: (address: number, count: number, depth: number, bound: number) =>
        lemmas?.split(memory(), address >>> 2, count, depth, bound),
    },
    team: {
      claim: (key: number) => team?.claim(key),
      release: (key: number) => team?.release(key),
      send: (address: number, bytes: number) => team?.send(messageAt(address, bytes)),
      receive: (address: number, bytes: number) => team?.receive(messageAt(address, bytes)),
    },
  });
  return exports;
}
