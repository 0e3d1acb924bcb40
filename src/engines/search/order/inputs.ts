// What a policy sees. A change here changes the meaning of stored policies, so it needs a new version.

/** Per candidate, in order. docs/learned-branching.md defines them. */
export const CANDIDATE_INPUTS = [
  "gain",
  "balance",
  "cleanerSideErrors",
  "errors",
  "cachedBound",
  "successRate",
] as const;

/** Per decision, in order. */
export const SEARCH_INPUTS = ["shallowness", "rowShare", "gap", "effort", "cacheHitRate"] as const;

export interface Observation {
  readonly candidates: readonly (readonly number[])[];
  readonly search: readonly number[];
}
