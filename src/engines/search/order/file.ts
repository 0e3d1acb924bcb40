import { InputError } from "../../../support/errors.js";
import { CANDIDATE_INPUTS, SEARCH_INPUTS } from "./inputs.js";
import type { GatedLayer, Matrix, Network } from "./network.js";

/** The split orders that need no file. */
export const BRANCHING_ORDERS = ["gini", "index", "random"] as const;

/** A learned split order, as it is stored. */
export interface Policy {
  readonly format: "treesat-policy";
  readonly version: 1;
  readonly layers: Network;
}

const MOST_LAYERS = 8;
const MOST_UNITS = 256;
/** Keeps every sum in the network finite. */
const LARGEST_WEIGHT = 1e6;

export const policyOf = (layers: Network): Policy => ({
  format: "treesat-policy",
  version: 1,
  layers,
});

/** Checks parsed JSON. `source` names it in a refusal. */
export function parsePolicy(json: unknown, source: string): Policy {
  const { format, version, layers } = Object(json) as Record<string, unknown>;
  if (format !== "treesat-policy") {
    throw new InputError(`${source}: not a branching policy; treesat train-policy writes one`);
  }
  if (version !== 1) {
    const advice = typeof version === "number" && version > 1 ? "; it needs a newer treesat" : "";
    throw new InputError(`${source}: policy version ${JSON.stringify(version)} is not 1${advice}`);
  }
  if (!Array.isArray(layers) || layers.length === 0 || layers.length > MOST_LAYERS) {
    throw new InputError(`${source}: "layers" must be a list of 1 to ${MOST_LAYERS} layers`);
  }
  let width: number = CANDIDATE_INPUTS.length;
  return policyOf(
    layers.map((layer: unknown, at): GatedLayer => {
      const given = Object(layer) as Record<string, unknown>;
      const place = `${source}: layers[${at}]`;
      const gate = matrixOf(given.gate, width, SEARCH_INPUTS.length, `${place}.gate`);
      const units = at === layers.length - 1 ? 1 : undefined;
      const weights = matrixOf(given.weights, units, width, `${place}.weights`);
      width = weights.length;
      return { gate, weights };
    }),
  );
}

function matrixOf(given: unknown, rows: number | undefined, inputs: number, place: string): Matrix {
  const [least, most] = rows === undefined ? [1, MOST_UNITS] : [rows, rows];
  if (!Array.isArray(given) || given.length < least || given.length > most) {
    throw new InputError(`${place} must be a list of rows: ${rows ?? `1 to ${most}`} of them`);
  }
  const isWeight = (value: unknown): boolean =>
    typeof value === "number" && Math.abs(value) <= LARGEST_WEIGHT;
  const bad = given.findIndex(
    (row) => !Array.isArray(row) || row.length !== inputs + 1 || ![...row].every(isWeight),
  );
  if (bad < 0) return given;
  throw new InputError(`${place}[${bad}] must be ${inputs + 1} numbers within ±${LARGEST_WEIGHT}`);
}
