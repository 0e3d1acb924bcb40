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
} from "node:path";
export { pathToFileURL } from "node:url";
