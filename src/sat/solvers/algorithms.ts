export const MAXSAT_ALGORITHMS = ["linear", "oll"] as const;

export type MaxSatAlgorithm = (typeof MAXSAT_ALGORITHMS)[number];
