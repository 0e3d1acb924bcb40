export {
  basename,
  dirname,
  extname,
  join,
  parse,
  posix,
  resolve,
  sep,
  win32,
} from "node:path";
