import { pathToFileURL, resolve } from "../src/host/paths.js";
import { OBJECTIVES } from "../src/problem/problem.js";
import { InputError } from "../src/support/errors.js";
import type { Encoding } from "./encoding.js";
import { ordered } from "./ordered/ordered.js";

/** All but the default are loaded on demand, so that a run pays only for the one it uses. */
const BUILT_IN: Readonly<Record<string, () => Promise<Encoding>>> = {
  ordered: async () => ordered,
  alos: async () => (await import("./alos.js")).alos,
  avellaneda: async () => (await import("./avellaneda.js")).avellaneda,
  bessiere: async () => (await import("./bessiere.js")).bessiere,
  hu: async () => (await import("./hu.js")).hu,
  narodytska: async () => (await import("./narodytska.js")).narodytska,
  schidler: async () => (await import("./schidler.js")).schidler,
  shati: async () => (await import("./shati.js")).shati,
};

export const DEFAULT_ENCODING = "ordered";

export const isBuiltIn = (name: string): boolean => Object.hasOwn(BUILT_IN, name);

export const listEncodings = (): Promise<Encoding[]> =>
  Promise.all(Object.values(BUILT_IN).map((load) => load()));

/** Takes a built-in name, the path of a module whose default export is an encoding, or one. */
export async function loadEncoding(given: string | Encoding): Promise<Encoding> {
  if (typeof given !== "string") return checked(given, "the encoding");
  if (isBuiltIn(given)) return BUILT_IN[given]();
  if (!/[/\\]|\.[cm]?js$/.test(given)) {
    const names = Object.keys(BUILT_IN).join(", ");
    throw new InputError(`--encoding must be one of ${names} or a module's path, not "${given}"`);
  }
  const module = await import(pathToFileURL(resolve(given)).href).catch((error: Error) => {
    throw new InputError(
      `${given}: cannot load the encoding: ${error.message.split(" imported")[0]}`,
    );
  });
  return checked(module.default, `${given}: the default export`);
}

function checked(value: Partial<Encoding> | null | undefined, what: string): Encoding {
  const { name, objectives, growth, limitsDepth, countsSplits, build, decode } = value ?? {};
  const lacks = [
    typeof name !== "string" && "name",
    !(Array.isArray(objectives) && objectives.every((each) => OBJECTIVES.includes(each))) &&
      "objectives",
    !["depth", "splits", "bound"].includes(growth ?? "") && "growth",
    typeof limitsDepth !== "boolean" && "limitsDepth",
    typeof countsSplits !== "boolean" && "countsSplits",
    typeof build !== "function" && "build",
    typeof decode !== "function" && "decode",
  ].filter(Boolean);
  if (lacks.length > 0) throw new InputError(`${what} lacks a valid ${lacks.join(", ")}`);
  return value as Encoding;
}
