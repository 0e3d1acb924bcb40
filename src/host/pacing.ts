import { nextTurn } from "./machine.js";

const SLICE_MILLISECONDS = 20;

/**
 * For long work in the caller's thread. The returned function gives a promise to await when it is
 * time to let timers and signals run, and undefined otherwise.
 */
export function pacer(): () => Promise<void> | undefined {
  let sliceEnd = performance.now() + SLICE_MILLISECONDS;
  return () => {
    if (performance.now() < sliceEnd) return undefined;
    return nextTurn().then(() => {
      sliceEnd = performance.now() + SLICE_MILLISECONDS;
    });
  };
}
