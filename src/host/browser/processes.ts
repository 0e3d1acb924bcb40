export {
  needsProcesses as execFile,
  needsProcesses as fork,
  needsProcesses as once,
  needsProcesses as requireProcesses,
  needsProcesses as setTimeout,
  needsProcesses as spawn,
} from "./unavailable.js";

/** A browser puts no limit on listeners. */
export function setMaxListeners(): void {}

/** Only code that runs other programs reads it, and `requireProcesses` stops that code first. */
export const thisProcess = undefined;
