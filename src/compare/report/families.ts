import type { FamilySize } from "../../sat/cnf/families.js";
import { sum } from "../../support/numbers.js";
import { groupBy } from "../collections.js";
import type { RunRecord } from "../record.js";
import { type Group, instancesWhereAll, runsOf } from "./instances.js";

export const SIZE_MEASURES = ["variables", "clauses", "literals"] as const;

/** What one contestant's formulas are made of. */
export interface Breakdown {
  readonly contestant: string;
  /** In the encoding's order. Arithmetic means, so that they add up to the mean formula. */
  readonly families: readonly FamilySize[];
}

const hasFamilies = ({ families = [] }: RunRecord): boolean => families.length > 0;

export function breakdownsOf(group: Group): Breakdown[] {
  const shared = instancesWhereAll(group, hasFamilies);
  return group.contestants.flatMap((contestant) => {
    const runs = runsOf(shared, contestant).filter(hasFamilies);
    const byName = groupBy(
      runs.flatMap(({ families = [] }) => families),
      ({ name }) => name,
    );
    const families = [...byName.values()].map((sizes) => {
      const [variables, clauses, literals] = SIZE_MEASURES.map(
        (measure) => sum(sizes.map((size) => size[measure])) / runs.length,
      );
      return { ...sizes[0], variables, clauses, literals };
    });
    return runs.length > 0 ? { contestant, families } : [];
  });
}

export const familyLabel = ({ name, equation }: FamilySize): string =>
  equation === undefined ? name : `${name} (${equation})`;
