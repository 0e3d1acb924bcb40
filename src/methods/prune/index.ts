export type { PruneOptions } from "./options.js";
export { type Pruning, prune } from "./prune.js";
