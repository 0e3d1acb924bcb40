// The file system. Nothing else imports Node's.
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";

export {
  accessSync,
  appendFileSync,
  closeSync,
  constants,
  createReadStream,
  existsSync,
  fsyncSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statfsSync,
  statSync,
  truncateSync,
  writeFileSync,
  writeSync,
} from "node:fs";
export { readFile, stat } from "node:fs/promises";

/** Loads a JavaScript module that is known only at run time, which bundlers must leave alone. */
export const importFile = <Module = { default?: never }>(path: string): Promise<Module> =>
  import(/* @vite-ignore */ /* webpackIgnore: true */ pathToFileURL(resolve(path)).href);
