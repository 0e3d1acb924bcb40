export { type CompareOptions, type Comparison, compare } from "./compare.js";
export { type Experiment, readExperiment } from "./experiment.js";
export type { RunRecord } from "./record.js";
export type { Summary } from "./report/analysis.js";
export { type ReportOptions, report, summarize } from "./report/report.js";
export { readResults, writeResults } from "./results.js";
export type { SuiteOptions } from "./suite/options.js";
export { type Suite, writeSuite } from "./suite/suite.js";
