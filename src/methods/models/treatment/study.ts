import { cite, citeSome } from "../../../data/cells.js";
import { type Column, type Dataset, valueAt } from "../../../data/dataset.js";
import { InputError } from "../../../support/errors.js";
import { commonScale, fractionOf, gcd, lcm } from "../../../support/numbers.js";
import { positionOf } from "../rows.js";
import type { Loss, StudyOptions } from "./options.js";

export const [TREATED, CONTROL] = [0, 1];

export interface Study {
  /** Without the treatment and propensity columns. */
  readonly covariates: Dataset;
  readonly groups: Int32Array;
  /** 1 for a treated success or a control's failure, which speak for the treatment; else -1. */
  readonly signs: Int32Array;
  /** Per row, a whole factor on its weight. Times the weight over `unit`, it is the row's share. */
  readonly factors: Float64Array;
  readonly unit: number;
  readonly notes: readonly string[];
}

export interface Losses {
  readonly treatedLoss: number;
  readonly controlLoss: number;
}

const AFFIRMATIVE = /^(\+?1(\.0*)?|true|yes|y|t|treated|treatment|success)$/i;
/** Odds count exactly if they have a common denominator up to this, and are else rounded to it. */
const FINEST_ODDS = 10_000;

export function studyOf(dataset: Dataset, options: StudyOptions): Study {
  const { source, classes, labels, weights } = dataset;
  if (options.treatment === undefined) {
    throw new InputError("--treatment must name the column that tells treated rows from controls");
  }
  const column = columnNamed(dataset, options.treatment, "--treatment");
  const arms = Array.from<string | number, string>(column.values, String);
  const treated = choose(
    arms,
    options.treated,
    "--treated",
    `${source}: the treatment ${cite(column.name)}`,
  );
  const success = choose(
    classes,
    options.success,
    "--success",
    `${source}: the outcome ${cite(dataset.target)}`,
  );
  const gap = column.codes.indexOf(arms.length);
  if (gap >= 0)
    throw new InputError(`${source}: line ${dataset.lines[gap]}: the treatment is missing`);

  const groups = column.codes.map((code) => (code === treated ? TREATED : CONTROL));
  const signs = groups.map((group, row) =>
    (group === TREATED) === (labels[row] === success) ? 1 : -1,
  );
  const totals = [0, 0];
  groups.forEach((group, row) => {
    totals[group] += weights[row];
  });
  if (totals.includes(0))
    throw new InputError(`${source}: a study needs treated and control rows that weigh something`);
  const columns = dataset.columns.filter(
    ({ name }) => name !== column.name && name !== options.propensity,
  );
  const notes = [
    `Treated rows have ${cite(arms[treated])}, and the good outcome is ${cite(classes[success])}.`,
  ];
  const scaling =
    options.propensity === undefined
      ? randomised(dataset, groups, totals)
      : byOdds(dataset, options.propensity, groups, totals, notes);
  return { covariates: { ...dataset, columns }, groups, signs, ...scaling, notes };
}

type Scaling = Pick<Study, "factors" | "unit">;

/** Each group's total weight divides out. */
function randomised(
  { weights, source }: Dataset,
  groups: Int32Array,
  totals: readonly number[],
): Scaling {
  const scale = commonScale(weights, `${source}: weights`);
  const [treated, control] = totals.map((total) => Math.round(total * scale));
  const perGroup = [control, treated].map((other) => other / gcd(treated, control));
  const factors = Float64Array.from(groups, (group) => perGroup[group]);
  return { factors, unit: perGroup[TREATED] * totals[TREATED] };
}

/** A control stands for `e / (1 - e)` treated rows, where `e` is its propensity. */
function byOdds(
  dataset: Dataset,
  name: string,
  groups: Int32Array,
  totals: readonly number[],
  notes: string[],
): Scaling {
  const column = columnNamed(dataset, name, "--propensity");
  const odds = Float64Array.from(groups, (group, row) => {
    const value = valueAt(column, row);
    if (column.kind === "numeric" && value !== null && Number(value) > 0 && Number(value) < 1) {
      return group === TREATED ? 1 : Number(value) / (1 - Number(value));
    }
    throw new InputError(
      `${dataset.source}: line ${dataset.lines[row]}: a propensity must be a number above 0 and ` +
        `below 1, not ${value === null ? "missing" : cite(String(value))}`,
    );
  });
  let scale = 1;
  for (const each of new Set(odds)) {
    scale = lcm(scale, fractionOf(each)?.denominator ?? FINEST_ODDS + 1);
    if (scale <= FINEST_ODDS) continue;
    scale = FINEST_ODDS;
    notes.push(`The controls' odds of treatment are rounded to multiples of ${1 / FINEST_ODDS}.`);
    break;
  }
  return { factors: odds.map((each) => Math.round(each * scale)), unit: scale * totals[TREATED] };
}

function columnNamed({ columns, source }: Dataset, name: string, flag: string): Column {
  const column = columns.find((each) => each.name === name);
  if (column) return column;
  const known = citeSome(columns.map((each) => each.name));
  throw new InputError(
    `${flag}: ${source} has no column ${cite(name)} beside the outcome, only ${known}`,
  );
}

/** The position of the affirmative one among at most two values. */
function choose(
  values: readonly string[],
  given: string | undefined,
  flag: string,
  subject: string,
): number {
  if (values.length !== 2)
    throw new InputError(`${subject} must have two values, but has ${citeSome(values)}`);
  if (given !== undefined) return positionOf(given, values, flag);
  const likely = values.filter((value) => AFFIRMATIVE.test(value));
  if (likely.length === 1) return values.indexOf(likely[0]);
  throw new InputError(`${subject} has the values ${citeSome(values)}; choose one with ${flag}`);
}

/** Each group's hinge loss when row `r` gets the score `scoreOf(r)`. */
export function lossesOf(study: Study, scoreOf: (row: number) => number): Losses {
  const { covariates, groups, signs, factors, unit } = study;
  const losses = [0, 0];
  covariates.weights.forEach((weight, row) => {
    losses[groups[row]] += weight * factors[row] * Math.max(0, 1 - signs[row] * scoreOf(row));
  });
  return { treatedLoss: losses[TREATED] / unit, controlLoss: losses[CONTROL] / unit };
}

export const combined = ({ treatedLoss, controlLoss }: Losses, loss: Loss): number =>
  loss === "minimax" ? Math.max(treatedLoss, controlLoss) : (treatedLoss + controlLoss) / 2;
