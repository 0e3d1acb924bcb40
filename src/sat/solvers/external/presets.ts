import { environment } from "../../../host/machine.js";

export interface Preset {
  /** The executable's usual names, tried in order. */
  readonly programs: readonly string[];
  /** With the placeholders of `--solver-command`. */
  readonly args: readonly string[];
  /** A file that must exist too, such as a Java archive. */
  readonly needs?: string;
  /** Arguments that make it print its version, which the pattern's group picks out. */
  readonly version?: { readonly args: readonly string[]; readonly pattern: RegExp };
  /** It writes a DRAT proof to the path after the formula's. */
  readonly writesProof?: boolean;
  /** The solver misreads weights from here on. */
  readonly weightLimit?: number;
}

const SAT4J_JAR = environment.SAT4J_MAXSAT_JAR ?? "/usr/share/java/org.ow2.sat4j.maxsat.jar";

const BARE_VERSION = { args: ["--version"], pattern: /^(\S+)$/m };
const NAMED_VERSION = { args: ["--version"], pattern: /version (\d\S*)/ };

/** `minisat` and `cadical` name the embedded solvers, hence the suffix. */
const TABLE = {
  "cadical-native": {
    programs: ["cadical"],
    args: ["{cnf}"],
    version: BARE_VERSION,
    writesProof: true,
  },
  kissat: { programs: ["kissat"], args: ["{cnf}"], version: BARE_VERSION, writesProof: true },
  "minisat-native": { programs: ["minisat"], args: ["{cnf}", "{result}"] },
  cryptominisat: {
    programs: ["cryptominisat5", "cryptominisat"],
    args: ["{cnf}"],
    version: NAMED_VERSION,
  },
  clasp: {
    programs: ["clasp"],
    args: ["--quiet=1", "--stats", "{wcnf}"],
    version: NAMED_VERSION,
    weightLimit: 2 ** 31,
  },
  z3: {
    programs: ["z3"],
    args: ["-model", "{wcnf}"],
    version: NAMED_VERSION,
    weightLimit: 2 ** 32,
  },
  sat4j: {
    programs: ["java"],
    args: ["-jar", SAT4J_JAR, "{wcnf}"],
    needs: SAT4J_JAR,
    version: { args: ["-jar", SAT4J_JAR], pattern: /^c version (\d\S*)/m },
  },
  "open-wbo": {
    programs: ["open-wbo", "open-wbo_release", "open-wbo_static"],
    args: ["{wcnf}"],
    version: { args: ["--help"], pattern: /Release: (\S+)/ },
  },
  evalmaxsat: { programs: ["EvalMaxSAT", "EvalMaxSAT_bin"], args: ["{wcnf2022}"] },
  rc2: { programs: ["rc2.py", "rc2"], args: ["-vv", "{wcnf}"] },
} satisfies Record<string, Preset>;

export type PresetName = keyof typeof TABLE;

export const PRESETS: ReadonlyMap<string, Preset> = new Map(Object.entries(TABLE));
