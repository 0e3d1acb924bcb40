export {
  basename,
  delimiter,
  dirname,
  extname,
  isAbsolute,
  join,
  parse,
  posix,
  relative,
  resolve,
  sep,
  win32,
} from "pathe";
export { needsFiles as pathToFileURL } from "./unavailable.js";
