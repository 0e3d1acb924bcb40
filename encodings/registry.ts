import { OBJECTIVES } from "../src/problem/problem.js";
import { InputError } from "../src/support/errors.js";
import type { Encoding } from "./encoding.js";
import { ordered } from "./ordered/ordered.js";
import { asOwnEncoding } from "./own-encoding.js";
import { importDefault } from "./user-code.js";

/** All but the default are loaded on demand, so that a run pays only for the one it uses. */
const BUILT_IN = {
  ordered: async () => ordered,
  alos: async () => (await import("./alos.js")).alos,
  avellaneda: async () => (await import("./avellaneda.js")).avellaneda,
  bessiere: async () => (await import("./bessiere.js")).bessiere,
  hu: async () => (await import("./hu.js")).hu,
  janota: async () => (await import("./janota.js")).janota,
  narodytska: async () => (await import("./narodytska.js")).narodytska,
  schidler: async () => (await import("./schidler.js")).schidler,
  shati: async () => (await import("./shati.js")).shati,
} satisfies Record<string, () => Promise<Encoding>>;

/** A built-in name or a module's path. Editors offer the names, and any text is accepted. */
export type EncodingName = keyof typeof BUILT_IN | (string & {});

export const DEFAULT_ENCODING = "ordered";

export const isBuiltIn = (name: string): name is keyof typeof BUILT_IN =>
  Object.hasOwn(BUILT_IN, name);

export const listEncodings = (): Promise<Encoding[]> =>
  Promise.all(Object.values(BUILT_IN).map((load) => load()));

/** Takes a built-in name, the path of a module whose default export is an encoding, or one. */
export async function loadEncoding(given: string | Encoding): Promise<Encoding> {
  if (typeof given !== "string") {
    const builtIn = isBuiltIn(given?.name) && given === (await BUILT_IN[given.name]());
    return builtIn ? given : checked(given, "the encoding");
  }
  if (isBuiltIn(given)) return BUILT_IN[given]();
  if (!/[/\\]|\.[cm]?js$/.test(given)) {
    const names = Object.keys(BUILT_IN).join(", ");
    throw new InputError(`--encoding must be one of ${names} or a module's path, not "${given}"`);
  }
  return checked(await importDefault(given, "the encoding"), `${given}: the default export`);
}

function checked(given: unknown, what: string): Encoding {
  const value = given as Partial<Encoding> | null | undefined;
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
  return asOwnEncoding(value as Encoding);
}
