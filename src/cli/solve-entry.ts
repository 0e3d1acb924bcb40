// The entry point of the bundle that serves `treesat solve` alone.
import { warmWorker } from "../host/threads/pool.js";

export async function main(argv: readonly string[]): Promise<void> {
  // A thread takes as long to start as the command takes to load, so they do it side by side.
  warmWorker();
  const command = await import("./solve-command.js");
  await command.main(argv, async () => command);
}
