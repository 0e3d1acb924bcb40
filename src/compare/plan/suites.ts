// Suites among an experiment's data sets, and what a contestant can do with their formulas.

import { basename, dirname, join, resolve } from "../../host/paths.js";
import { externalCommand } from "../../sat/solvers/choice.js";
import { isEmbedded } from "../../sat/solvers/embedded.js";
import type { SolverCommand } from "../../sat/solvers/external/command.js";
import { InputError } from "../../support/errors.js";
import { flagOf } from "../../support/option-table.js";
import { groupBy } from "../collections.js";
import type { Experiment, SolverSettings } from "../experiment.js";
import type { Answer } from "../record.js";
import { answerOf, MANIFEST, readManifest } from "../suite/manifest.js";
import { readOpening } from "../text-file.js";
import type { PlannedContestant } from "./contestants.js";
import type { PlannedDataset } from "./datasets.js";
import { isFile } from "./patterns.js";

export interface PlannedFormula extends PlannedDataset {
  readonly expected: Answer;
  /** What the manifest says that the file's digest is. */
  readonly sha256?: string;
}

/** The formulas of the entries that are suites, and the other entries. */
export async function planSuites(
  entries: Experiment["datasets"],
  roots: readonly string[],
): Promise<{ formulas: PlannedFormula[]; others: Experiment["datasets"] }> {
  const manifests = new Map<string, string>();
  const others: Experiment["datasets"][number][] = [];
  for (const entry of entries) {
    const { path, ...rest } = typeof entry === "string" ? { path: entry } : entry;
    const manifest = typeof path === "string" ? await manifestAt(path, roots) : undefined;
    const [option] = Object.keys(rest);
    if (manifest && option)
      throw new InputError(`${path}: ${flagOf(option)} does not apply to a suite`);
    if (manifest) manifests.set(manifest, path);
    else others.push(entry);
  }
  const lists = [...manifests].map(([manifest, path]) => formulasOf(manifest, path));
  const all = (await Promise.all(lists)).flat();
  const namesakes = groupBy(all, ({ name }) => name);
  const formulas = all.map((each) =>
    namesakes.get(each.name)?.length === 1 ? each : { ...each, name: each.path },
  );
  return { formulas, others };
}

/** A suite goes by its folder or its manifest. A table of data may be called manifest.csv too. */
async function manifestAt(path: string, roots: readonly string[]): Promise<string | undefined> {
  for (const root of roots) {
    const found = resolve(root, path);
    if (isFile(join(found, MANIFEST))) return join(found, MANIFEST);
    if (!isFile(found)) continue;
    if (basename(found).toLowerCase() !== MANIFEST) return undefined;
    const [header] = (await readOpening(found)).split("\n");
    return /\bfile\b/.test(header) && /\bexpected\b/.test(header) ? found : undefined;
  }
  return undefined;
}

async function formulasOf(manifest: string, given: string): Promise<PlannedFormula[]> {
  const entries = await readManifest(manifest);
  if (entries.length === 0) throw new InputError(`${manifest}: it lists no formula`);
  const folder = given.replace(/[/\\]?(manifest\.csv)?$/i, "") || ".";
  return entries.map((entry) => ({
    name: entry.file,
    path: `${folder}/${entry.file}`,
    file: resolve(dirname(manifest), entry.file),
    aliases: [entry.file, `${folder}/${entry.file}`],
    dataOptions: {},
    problem: {},
    expected: answerOf(entry),
    sha256: entry.sha256 || undefined,
  }));
}

/** Undefined for an embedded solver. */
export async function externalSolverOf({
  solver = "auto",
  solverCommand,
}: SolverSettings): Promise<SolverCommand | undefined> {
  if (solverCommand === undefined && isEmbedded(solver)) return undefined;
  return externalCommand(solver, solverCommand);
}

/** Why a contestant cannot take on a formula, if it cannot. */
export function formulaRefusal(
  { options, program }: PlannedContestant,
  readsWcnf: boolean,
  expected: Answer,
): string | undefined {
  const { engine, solver, solverCommand, maxsat, ...others } = options;
  if (program || engine === "search") return "it takes data, not formulas";
  const isExternal = solverCommand !== undefined || !isEmbedded(solver ?? "auto");
  const [foreign] = [...Object.keys(others), ...(isExternal && maxsat ? ["maxsat"] : [])];
  if (foreign) return `${flagOf(foreign)} does not apply to a suite's formulas`;
  return typeof expected === "number" && !readsWcnf ? "it is no MaxSAT solver" : undefined;
}
