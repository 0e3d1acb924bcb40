import type { Encoding } from "../../../encodings/encoding.js";
import { loadEncoding } from "../../../encodings/registry.js";
import { pacer } from "../../host/pacing.js";
import type { SolveOptions } from "../../run/options.js";
import { InputError } from "../../support/errors.js";
import { checkOptions, type OptionTable, wholeNumber } from "../../support/option-table.js";
import { seededRandom } from "../../support/random.js";
import { type Case, csvOf, randomCase, smallerCases } from "./cases.js";
import { faultOn } from "./trial.js";

export interface ConformanceOptions {
  /** For each objective. Default 100. */
  readonly cases?: number;
  /** The most classes in a case. Default 3. */
  readonly classes?: number;
  readonly seed?: number;
}

export type Conformance = {
  /** How many were tried. */
  readonly cases: number;
  /** The verdict in words, with the failing case if there is one. */
  readonly report: string;
} & (
  | { readonly conforms: true }
  /** `csv` and `options` are the failing case, as `readDataset` and `solve` take them. */
  | { readonly conforms: false; readonly csv: string; readonly options: SolveOptions }
);

const OPTIONS: OptionTable<ConformanceOptions> = {
  cases: wholeNumber("N", 1, "cases for each objective"),
  classes: wholeNumber("N", 2, "the most classes in a case"),
  seed: wholeNumber("N", 0, "seed of the cases"),
};

/**
 * Tests an encoding against brute force on small random problems: each objective, limit and
 * option that it declares, with rows at once and one by one, and through its WCNF.
 */
export async function checkEncoding(
  given: string | Encoding,
  options: ConformanceOptions = {},
): Promise<Conformance> {
  checkOptions(OPTIONS, options);
  const { cases: rounds = 100, classes = 3, seed = 0 } = options;
  const encoding = await loadEncoding(given);
  if (encoding.objectives.length === 0) {
    throw new InputError(`the ${encoding.name} encoding declares no objective to check`);
  }
  const [random, pace] = [seededRandom(seed), pacer()];
  let cases = 0;
  for (let round = 0; round < rounds; round++) {
    for (const objective of encoding.objectives) {
      const drawn = randomCase(encoding, objective, classes, random);
      const fault = await faultOn(encoding, drawn);
      cases++;
      if (fault !== undefined) return { cases, ...(await smallestFailure(encoding, drawn, fault)) };
      await pace();
    }
  }
  return {
    conforms: true,
    cases,
    report: `${encoding.name} equals brute force on ${cases} cases.`,
  };
}

async function smallestFailure(
  encoding: Encoding,
  failing: Case,
  fault: string,
): Promise<{ conforms: false; report: string; csv: string; options: SolveOptions }> {
  for (const smaller of smallerCases(failing)) {
    const next = await faultOn(encoding, smaller);
    if (next !== undefined) return smallestFailure(encoding, smaller, next);
  }
  const { problem, incremental, encodingOptions } = failing;
  const [csv, options] = [csvOf(failing), { ...problem, incremental, encodingOptions }];
  const report = `${encoding.name} fails: ${fault}\noptions: ${JSON.stringify(options)}\n${csv}`;
  return { conforms: false, report: report.trimEnd(), csv, options };
}
