// The models that `evaluate` can score. It needs their flags at start-up, so the rest loads later.
import type { Dataset } from "../../data/dataset.js";
import type { OptionSpec } from "../../support/option-table.js";
import { BOX_PROBLEM_OPTIONS, type BoxOptions } from "./boxes/options.js";
import { rarestClass } from "./boxes/sides.js";
import { SOLVER_OPTIONS } from "./lists/options.js";
import type { Model } from "./open.js";
import { LIMIT_OPTIONS } from "./options.js";
import { RULE_ENGINE_OPTIONS, RULE_PROBLEM_OPTIONS } from "./rules/options.js";

interface Fitted {
  readonly status: string;
  /** Boxes or rules. */
  readonly size: number;
  predict(rows: Dataset): string[];
}

interface Learner {
  /** Every option that the model honours. */
  readonly options: Readonly<Record<string, OptionSpec>>;
  /** Settles the defaults that must be the same in every fold. */
  prepare(dataset: Dataset, options: object): object;
  fit(train: Dataset, options: object): Promise<Fitted>;
  rocArea?(train: Dataset, test: Dataset, options: object): Promise<number>;
}

async function fitted(status: string, size: number, model: Model): Promise<Fitted> {
  const { predictModel } = await import("./apply.js");
  return { status, size, predict: (rows) => predictModel(model, rows) };
}

export const LEARNERS: Readonly<Record<"boxes" | "rules", Learner>> = {
  rules: {
    options: { ...RULE_PROBLEM_OPTIONS, ...RULE_ENGINE_OPTIONS, ...LIMIT_OPTIONS },
    prepare: (_, options) => options,
    async fit(train, options) {
      const { status, rules, model } = await (await import("./rules/fit.js")).fitRuleList(
        train,
        options,
      );
      return fitted(status, rules, model);
    },
  },
  boxes: {
    options: { ...BOX_PROBLEM_OPTIONS, ...SOLVER_OPTIONS, ...LIMIT_OPTIONS },
    prepare: (dataset, options: BoxOptions) => ({
      ...options,
      positive: options.positive ?? rarestClass(dataset),
    }),
    async fit(train, options) {
      const { status, boxes, model } = await (await import("./boxes/fit.js")).fitBoxes(
        train,
        options,
      );
      return fitted(status, boxes, model);
    },
    async rocArea(train, test, options: BoxOptions) {
      const { negativeWeight: _swept, ...others } = options;
      return (await import("./boxes/hull.js")).boxesHullArea(train, test, others);
    },
  },
};
