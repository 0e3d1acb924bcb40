/** A solver's work, which does not depend on the machine. It may reveal only some of it. */
export interface SolverCounters {
  readonly conflicts?: number;
  readonly decisions?: number;
  readonly propagations?: number;
}

const KEYS = ["conflicts", "decisions", "propagations"] as const;

/** clasp calls decisions choices. A rounded figure, such as `12K` or `1.2 M`, is not taken. */
const COUNTER_LINE =
  /^(?:c )?(conflicts|decisions|choices|propagations)[ \t]*:[ \t]*(\d+)(?![^\s(]| [KM]\b)/gim;

/** The last figures in a solver's output, as MiniSat, CaDiCaL, Kissat, clasp and others print them. */
export function countersIn(output: string): SolverCounters {
  const found = [...output.matchAll(COUNTER_LINE)].map(([, name, count]) => [
    name.toLowerCase().replace("choices", "decisions"),
    Number(count),
  ]);
  return Object.fromEntries(found);
}

export function addCounters(a: SolverCounters, b: SolverCounters): SolverCounters {
  const known = KEYS.filter((key) => a[key] !== undefined || b[key] !== undefined);
  return Object.fromEntries(known.map((key) => [key, (a[key] ?? 0) + (b[key] ?? 0)]));
}
