import { needsFiles } from "./unavailable.js";

const later = async (path: unknown): Promise<never> => needsFiles(path);

export const constants = {};
export const existsSync = (): boolean => false;
export {
  later as importFile,
  later as readFile,
  later as stat,
  needsFiles as accessSync,
  needsFiles as appendFileSync,
  needsFiles as closeSync,
  needsFiles as createReadStream,
  needsFiles as fsyncSync,
  needsFiles as mkdirSync,
  needsFiles as mkdtempSync,
  needsFiles as openSync,
  needsFiles as readdirSync,
  needsFiles as readFileSync,
  needsFiles as realpathSync,
  needsFiles as renameSync,
  needsFiles as rmSync,
  needsFiles as statfsSync,
  needsFiles as statSync,
  needsFiles as truncateSync,
  needsFiles as writeFileSync,
  needsFiles as writeSync,
};
