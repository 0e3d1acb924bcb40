export {
  densities,
  predictModel,
  readModel,
  showModel,
  treatmentLosses,
  writeModel,
} from "./apply.js";
export { encodeBoxes, fitBoxes } from "./boxes/fit.js";
export { boxesHullArea, rocHullArea } from "./boxes/hull.js";
export type { BoxDrawing } from "./boxes/model.js";
export type { BoxOptions } from "./boxes/options.js";
export { decodeAnswer } from "./decode.js";
export { fitDensity, readUnlabelled } from "./density/fit.js";
export type { DensityModel } from "./density/model.js";
export type { DensityOptions } from "./density/options.js";
export { sampleRows } from "./density/sample.js";
export type { Model } from "./open.js";
export { encodeRuleList, fitRuleList } from "./rules/fit.js";
export type { RuleList } from "./rules/model.js";
export type { RuleListOptions } from "./rules/options.js";
export type { ModelOutcome } from "./run.js";
export { fitCausalSvm } from "./treatment/fit-svm.js";
export { fitTreatmentTree } from "./treatment/fit-tree.js";
export type { CausalSvm, TreatmentTree } from "./treatment/model.js";
export type { CausalSvmOptions, TreatmentTreeOptions } from "./treatment/options.js";
