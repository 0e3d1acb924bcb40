import type { Encoding } from "../../../encodings/encoding.js";
import { isBuiltIn, loadEncoding } from "../../../encodings/registry.js";
import type { Dataset } from "../../data/dataset.js";
import { DATA_OPTIONS } from "../../data/options.js";
import { readDataset } from "../../data/read.js";
import { packageVersion } from "../../host/version.js";
import { PROBLEM_OPTIONS } from "../../problem/problem.js";
import { withoutWeightlessRows } from "../../problem/weights.js";
import { InputError } from "../../support/errors.js";
import { pickOptions } from "../../support/option-table.js";
import { canonical, defined, distinct, lastOfEach } from "../collections.js";
import { planDatasets } from "../plan/datasets.js";
import { digestOf } from "../plan/digests.js";
import { expandGrid } from "../plan/grid.js";
import { expandArgument, isFile } from "../plan/patterns.js";
import type { Origin } from "./folder.js";
import type { SuiteProblem } from "./formulas.js";
import { AXES, type Axes, DEFAULT_AXES, SHAPING_OPTIONS, type SuiteOptions } from "./options.js";
import { type Sample, safeName, sampleOf } from "./samples.js";

/** One sample under one problem: it has one optimum, and formulas in several encodings. */
export interface Source {
  /** How the names of its files start, such as `iris-r40-s0-size`. */
  readonly stem: string;
  readonly dataset: string;
  readonly sample: Sample;
  readonly problem: SuiteProblem;
  readonly origin: Origin;
  readonly encodings: readonly NamedEncoding[];
}

export interface NamedEncoding {
  readonly encoding: Encoding;
  /** Of a user's module; otherwise empty. */
  readonly digest: string;
}

/** Reads all data and loads all encodings, so that bad input shows before anything is written. */
export async function planSuite(
  paths: readonly string[],
  options: SuiteOptions,
): Promise<{ sources: Source[]; notes: string[] }> {
  const points = expandGrid(AXES, { ...DEFAULT_AXES, ...pickOptions<object>(AXES, options) });
  const encodings = await loadEncodings(defined(distinct(points.map(({ encoding }) => encoding))));
  const asked = lastOfEach(points.map(({ encoding: _, ...point }) => point));
  const served = asked.filter((point) => encodings.some((each) => serves(each, point)));
  for (const each of encodings) {
    if (asked.some((point) => serves(each, point))) continue;
    const { name, objectives } = each.encoding;
    throw new InputError(`the ${name} encoding serves only --objective ${objectives.join(", ")}`);
  }
  const needsDepth = served.some(({ objective }) => objective === "errors");
  if (needsDepth && options.maxDepth === undefined) {
    throw new InputError("--objective errors needs --max-depth");
  }

  const dataOptions = pickOptions(DATA_OPTIONS, options);
  const shaping = pickOptions(SHAPING_OPTIONS, options);
  const absent = paths.flatMap(expandArgument).find((path) => !isFile(path));
  if (absent !== undefined) throw new InputError(`${absent}: no such file`);
  const sets: { name: string; whole: Dataset; dataDigest: string }[] = [];
  for (const { name, file } of planDatasets(paths, ["."])) {
    const whole = withoutWeightlessRows(await readDataset(file, dataOptions));
    if (needsDepth && !whole.weights.every(Number.isInteger)) {
      throw new InputError(`${whole.source}: a suite for errors needs whole weights`);
    }
    sets.push({ name, whole, dataDigest: await digestOf(file) });
  }

  const sources = sets.flatMap(({ name, whole, dataDigest }) =>
    served.map((point): Source => {
      const { objective = "size", maxDepth } = point;
      const sample = sampleOf(whole, point);
      const marks = [`r${sample.rows}`, mark("s", sample.seed), objective, mark("d", maxDepth)];
      const problem = { ...pickOptions(PROBLEM_OPTIONS, shaping), objective, maxDepth };
      return {
        stem: defined([safeName(name), ...marks]).join("-"),
        dataset: name,
        sample,
        // Errors count every row, so they have no conflicts to settle.
        problem: objective === "errors" ? { ...problem, conflicts: undefined } : problem,
        origin: {
          options: canonical({ ...dataOptions, ...shaping, maxDepth }),
          dataDigest,
          treesat: packageVersion(),
        },
        encodings: encodings.filter((each) => serves(each, point)),
      };
    }),
  );
  const notes = sets.flatMap(({ name, whole }) => whole.notes.map((note) => `${name}: ${note}`));
  return { sources: lastOfEach(sources, ({ stem }) => stem), notes };
}

const mark = (letter: string, value: number | undefined): string | undefined =>
  value === undefined ? undefined : `${letter}${value}`;

const serves = ({ encoding }: NamedEncoding, { objective = "size" }: Axes): boolean =>
  encoding.objectives.includes(objective);

async function loadEncodings(names: readonly string[]): Promise<NamedEncoding[]> {
  const loaded: NamedEncoding[] = [];
  for (const given of names) {
    const encoding = await loadEncoding(given);
    if (loaded.some((other) => other.encoding.name === encoding.name)) {
      throw new InputError(`${given}: two encodings are called "${encoding.name}"`);
    }
    loaded.push({ encoding, digest: isBuiltIn(given) ? "" : await digestOf(given) });
  }
  return loaded;
}
