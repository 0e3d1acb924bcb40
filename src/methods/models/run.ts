import { checkDataset } from "../../data/check-dataset.js";
import type { Dataset } from "../../data/dataset.js";
import { type LocalJob, supervise, type ThreadJob } from "../../host/threads/supervise.js";
import type { Statistics, StopReason } from "../../problem/outcome.js";
import { memoryBytesOf } from "../../run/options.js";
import { InputError, VerificationError } from "../../support/errors.js";
import { checkOptions, flagOf, type OptionSpec } from "../../support/option-table.js";
import { Scoreboard } from "../../support/scoreboard.js";
import { LIMIT_OPTIONS, type ModelRunOptions } from "./options.js";

/** `optimal` is a proof. There is always a model, if only a trivial one. */
export type ModelOutcome<Figures> = {
  readonly objective: string;
  readonly cost: number;
  readonly lowerBound: number;
  readonly seconds: number;
  readonly statistics: Statistics;
  readonly notes: readonly string[];
} & (
  | { readonly status: "optimal" }
  | { readonly status: "feasible"; readonly reason: StopReason }
) &
  Figures;

/** How to turn an engine's solution into the user's model. */
export interface Restatement<T, Figures> {
  readonly objective: string;
  /** The score that one unit of `cost` is worth. */
  readonly scale: number;
  /** Recomputes `cost` from the model and the original rows, sharing nothing with the engines. */
  restate(value: T): Figures & { readonly cost: number; readonly notes: readonly string[] };
}

/** Scores and recomputed costs add their terms in different orders. */
const TOLERANCE = 1e-7;

/** The clock, scoreboard and limits of one fit. */
export class ModelRun<T> {
  readonly board = new Scoreboard<T>();
  private readonly started = performance.now();
  private ending: StopReason = "incomplete";
  private roundedBound = -Infinity;

  constructor(private readonly options: ModelRunOptions = {}) {}

  /** Starts the clock, and checks what `caller` was given. */
  static checked<T>(
    caller: string,
    dataset: Dataset,
    table: Readonly<Record<string, OptionSpec>>,
    options: ModelRunOptions,
  ): ModelRun<T> {
    checkDataset(dataset, caller);
    checkOptions({ ...table, ...LIMIT_OPTIONS }, options, ["signal", "onProgress"]);
    return new ModelRun(options);
  }

  get memoryBytes(): number {
    return memoryBytesOf(this.options);
  }

  private get seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  /**
   * Posts a bound that was computed in floating point. The board gets a little less, lest rounding
   * lift it past a model that meets it; the user is told the bound itself.
   */
  raiseRounded(bound: number): void {
    this.roundedBound = bound;
    this.board.raise([bound - 1e-9 * (1 + Math.abs(bound)), 0]);
  }

  private get lowerBound(): number {
    const { lowerBound, upperBound } = this.board;
    // Adding 0 turns -0 into 0.
    return Math.min(Math.max(lowerBound[0], this.roundedBound), upperBound[0]) + 0;
  }

  /** Runs a job until it ends or a limit is reached. `scale` serves the reports of progress. */
  async perform(job: ThreadJob | LocalJob, scale: number): Promise<void> {
    const { board } = this;
    const { signal, onProgress, timeLimit = Infinity } = this.options;
    const onChange = (): void =>
      onProgress?.({
        seconds: this.seconds,
        cost: board.upperBound[0] / scale,
        lowerBound: this.lowerBound / scale,
      });
    onChange();
    const deadline = this.started + 1000 * timeLimit;
    this.ending = await supervise({ board, jobs: [job], deadline, signal, onChange });
  }

  /** Verifies the best solution. A heuristic claims no proof, even if it meets the bound. */
  outcome<Figures>(
    { objective, scale, restate }: Restatement<T, Figures>,
    heuristic = false,
  ): ModelOutcome<Figures> {
    const { best, settled, statistics } = this.board;
    if (!best) throw new VerificationError("the run began without a model");
    const figures = restate(best.value);
    const cost = best.score[0] / scale;
    if (!(Math.abs(figures.cost - cost) <= TOLERANCE * Math.max(1, Math.abs(cost)))) {
      throw new VerificationError(`the model claims the cost ${cost}, but costs ${figures.cost}`);
    }
    const status =
      settled && !heuristic
        ? ({ status: "optimal" } as const)
        : ({ status: "feasible", reason: this.ending } as const);
    const bounds = { cost, lowerBound: this.lowerBound / scale };
    return { ...status, objective, ...figures, ...bounds, seconds: this.seconds, statistics };
  }
}

/** Refuses any of `keys` that is given, since `choice` would ignore it. */
export function refuseOptions(options: object, keys: readonly string[], choice: string): void {
  const given = keys.find((key) => Reflect.get(options, key) !== undefined);
  if (given) throw new InputError(`${flagOf(given)} does not apply to ${choice}`);
}
