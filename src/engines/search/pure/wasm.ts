import { instantiateKernel } from "../../../host/wasm.js";
import type { Team } from "./team.js";

/** Told of work as it is done, in units of roughly a nanosecond. It may throw to end the call. */
export type Pause = (work: number) => void;

/** The question needs more memory or stack than a kernel has. */
export class Outgrown extends Error {}

interface Global {
  readonly value: number;
}

/** The exports of kernels/pure/index.ts. */
export interface PureWasm {
  readonly memory: { readonly buffer: ArrayBuffer };
  readonly scratch: Global;
  readonly tree: Global;
  readonly expansions: Global;
  readonly mostLoners: Global;
  startLoading(rows: number, classes: number, sides: number): void;
  setLabels(): void;
  addFeature(cuts: number): void;
  finishLoading(cacheBytes: number, inTeam: boolean): void;
  solve(maxSplits: number, maxDepth: number): number;
  isWitness(row: number): number;
  improve(maxDepth: number, effort: number, heat: number): void;
  findLoners(): void;
  seedRandom(seed: number): void;
  takeWork(): number;
}

export function instantiate(pause: Pause, team: Team | undefined): PureWasm {
  let message = new Int32Array();
  // A view is kept until the message moves, or growing the memory empties it.
  const messageAt = (address: number, bytes: number): Int32Array => {
    if (message.byteOffset !== address || message.byteLength !== bytes) {
      message = new Int32Array(exports.memory.buffer, address, bytes / 4);
    }
    return message;
  };
  const exports = instantiateKernel<PureWasm>("pure", {
    memory: {
      outgrown() {
        throw new Outgrown();
      },
    },
    work: { pause },
    team: {
      claim: (key: number) => team?.claim(key),
      release: (key: number) => team?.release(key),
      send: (address: number, bytes: number) => team?.send(messageAt(address, bytes)),
      receive: (address: number, bytes: number) => team?.receive(messageAt(address, bytes)),
    },
  });
  return exports;
}
