import type { Dataset } from "../../../data/dataset.js";
import { pickOptions } from "../../../support/option-table.js";
import { columnsText } from "../../../tree/wording.js";
import { treatmentLosses } from "../apply.js";
import { LIMIT_OPTIONS, type ModelRunOptions } from "../options.js";
import { type ModelOutcome, refuseOptions } from "../run.js";
import { fitCausalSvm, type SvmFigures } from "./fit-svm.js";
import { fitTreatmentTree } from "./fit-tree.js";
import type { TreatmentModel } from "./model.js";
import { STUDY_OPTIONS, SVM_OPTIONS, TREE_OPTIONS } from "./options.js";
import { combined, type Losses } from "./study.js";

export const METHODS = ["tree", "svm", "both"] as const;

export type Method = (typeof METHODS)[number];

/** What one method's labels lose on one set of rows. */
interface LossRow extends Losses {
  readonly method: "tree" | "svm";
  readonly rows: "training" | "test";
  readonly loss: number;
}

type Comparison = ModelOutcome<{ readonly model: TreatmentModel }> & {
  /** The SVM, when both were fitted. */
  readonly baseline?: ModelOutcome<SvmFigures>;
  /** Present when there is something to compare: two methods, or test rows. */
  readonly losses?: readonly LossRow[];
};

/** Fits one method or both, which then share the time limit, and scores their labels alike. */
export async function studyTreatment(
  train: Dataset,
  test: Dataset | undefined,
  flags: { readonly method: Method },
  hooks: ModelRunOptions,
): Promise<Comparison> {
  const { method } = flags;
  if (method !== "both") {
    refuseOptions(
      flags,
      Object.keys(method === "tree" ? SVM_OPTIONS : TREE_OPTIONS),
      `--method ${method}`,
    );
  }
  const study = pickOptions(STUDY_OPTIONS, flags);
  const { timeLimit, ...limits } = pickOptions(LIMIT_OPTIONS, flags);
  const share = method === "both" && typeof timeLimit === "number" ? timeLimit / 2 : timeLimit;
  const common = { ...study, ...limits, ...hooks, timeLimit: share };
  const fitSvm = () => fitCausalSvm(train, { ...common, ...pickOptions(SVM_OPTIONS, flags) });
  const main =
    method === "svm"
      ? await fitSvm()
      : await fitTreatmentTree(train, { ...common, ...pickOptions(TREE_OPTIONS, flags) });
  const baseline = method === "both" ? await fitSvm() : undefined;
  if (!baseline && !test) return main;

  const losses = (test ? [train, test] : [train]).flatMap((dataset) =>
    (baseline ? [main, baseline] : [main]).map(({ model }): LossRow => {
      const found = treatmentLosses(model, dataset, study);
      const loss = combined(found, study.loss ?? "minimax");
      return {
        method: "root" in model ? "tree" : "svm",
        rows: dataset === train ? "training" : "test",
        ...found,
        loss,
      };
    }),
  );
  return { ...main, baseline, losses };
}

export const lossTable = (losses: readonly LossRow[]): string =>
  columnsText(
    [
      ["rows", "method", "treated", "control", "loss"],
      ...losses.map(({ rows, method, treatedLoss, controlLoss, loss }) => [
        rows,
        method,
        ...[treatedLoss, controlLoss, loss].map((value) => value.toFixed(4)),
      ]),
    ],
    2,
  );
