// One run for a density model: its likelihood on held-out rows, beside the uniform density's.
import type { Dataset } from "../../data/dataset.js";
import { SOLVE_OPTIONS } from "../../run/options.js";
import { sum } from "../../support/numbers.js";
import { pickOptions } from "../../support/option-table.js";
import { fitDensity } from "../models/density/fit.js";
import type { DensityModel } from "../models/density/model.js";
import type { DensityOptions } from "../models/density/options.js";
import { densityReader } from "../models/density/query.js";
import { regionsOf } from "../models/density/regions.js";
import { LIMIT_OPTIONS } from "../models/options.js";
import { rowReader } from "../models/rows.js";
import { refuseOptions } from "../models/run.js";
import { DENSITY_MODELS, DENSITY_SETTINGS, type EvaluateOptions } from "./options.js";
import { NO_ACCURACIES, type Scored, type Verdict } from "./results.js";
import type { Rows } from "./score-fit.js";

export async function densityContest(
  { train, test }: Rows,
  options: EvaluateOptions,
  name: keyof typeof DENSITY_MODELS,
): Promise<Verdict> {
  const table = { ...DENSITY_SETTINGS, ...LIMIT_OPTIONS };
  const unmet = Object.keys(SOLVE_OPTIONS).filter((key) => !(key in table || key === "threads"));
  refuseOptions(options, [...unmet, "prune"], `--model ${name}`);
  const scoreOf = async (method: string, settings: DensityOptions): Promise<Scored> => {
    const { model, status, seconds } = await fitDensity(train, {
      ...settings,
      signal: options.signal,
    });
    const [held, trained] = [test, train].map((rows) => likelihoodOf(model, rows));
    const optimal = method === name && status === "optimal";
    const scores = { ...NO_ACCURACIES, ...held, trainLogLikelihood: trained.logLikelihood };
    return { result: { method, optimal, ...scores, size: regionsOf(model).length, seconds } };
  };
  // Without smoothing, one held-out row in an empty region would have no likelihood at all.
  const own = await scoreOf(name, {
    smooth: true,
    ...pickOptions<object>(table, options),
    model: DENSITY_MODELS[name],
  });
  const uniform = await scoreOf("uniform", { maxLeaves: 1, bins: options.bins });
  return { status: own.result.optimal ? "optimal" : "feasible", scored: [own, uniform], notes: [] };
}

function likelihoodOf(
  model: DensityModel,
  rows: Dataset,
): { logLikelihood?: number; outside: number } {
  const [densityOf, rowAt] = [densityReader(model), rowReader(rows)];
  let [logs, inside, outside] = [0, 0, 0];
  rows.weights.forEach((weight, row) => {
    const { density } = densityOf(rowAt(row));
    if (density === 0) outside += weight;
    else [logs, inside] = [logs + weight * Math.log(density), inside + weight];
  });
  return {
    ...(inside > 0 && { logLikelihood: logs / inside }),
    outside: outside / sum(rows.weights),
  };
}
