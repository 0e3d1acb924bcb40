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
