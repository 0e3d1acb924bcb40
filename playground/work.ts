// What the panels share: the data, and the one piece of work that may run at a time.
import type { Dataset } from "treesat";
import { byId, complain, say } from "./dom.js";

let dataset: Dataset | undefined;
let running: { readonly stop: AbortController; readonly done: Promise<void> } | undefined;
const forgetters: (() => void)[] = [];

/** Registers what clears a panel, as its results belong to the data that they came from. */
export function onNewData(forget: () => void): void {
  forgetters.push(forget);
  forget();
}

export async function setDataset(next: Dataset | undefined): Promise<void> {
  await stopWork();
  dataset = next;
  for (const forget of forgetters) forget();
}

export async function stopWork(): Promise<void> {
  while (running) {
    running.stop.abort();
    await running.done;
  }
}

/** Stops what is running, then does `action`. Its failure is shown in `status`. */
export async function work(
  status: HTMLElement,
  action: (dataset: Dataset, signal: AbortSignal) => Promise<void>,
): Promise<void> {
  // Checked again after the wait, in which another press may have started work.
  while (running) await stopWork();
  if (!dataset) return say(status, "bad", "", "Choose a file or an example first.");
  const stop = new AbortController();
  const done = action(dataset, stop.signal)
    .catch((error) =>
      stop.signal.aborted ? say(status, "unsure", "Stopped.") : complain(status, error),
    )
    .finally(() => {
      running = undefined;
      showRunning();
    });
  running = { stop, done };
  showRunning();
  await done;
}

/** Not `disabled`, which would throw the keyboard's focus off the button. */
function showRunning(): void {
  byId("stop").ariaDisabled = String(!running);
}

export function setUpStopping(): void {
  byId("stop").onclick = stopWork;
  document.addEventListener("keydown", ({ key }) => key === "Escape" && stopWork());
  showRunning();
}

/** The data's name without its folder and endings, for naming downloads. */
export const stemOf = ({ source }: Dataset): string =>
  source.replace(/(\.\w{1,7})+$/, "") || "tree";

const FRAME_MILLISECONDS = 100;

/**
 * Calls `draw` until `task` ends. A slow drawing is repeated less often, so that the page stays
 * free to take a press of Stop.
 */
export async function whileDrawing<T>(task: Promise<T>, draw: () => void): Promise<T> {
  const frame = (): void => {
    const started = performance.now();
    draw();
    timer = setTimeout(frame, FRAME_MILLISECONDS + 4 * (performance.now() - started));
  };
  let timer = setTimeout(frame, FRAME_MILLISECONDS);
  try {
    return await task;
  } finally {
    clearTimeout(timer);
  }
}
