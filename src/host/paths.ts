export { basename, delimiter, dirname, extname, join, parse, resolve } from "node:path";
export { pathToFileURL } from "node:url";
