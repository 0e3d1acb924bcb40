import { expect } from "vitest";
import { solve } from "../../src/run/solve.js";
import { verify } from "../../src/run/verify.js";

/** Solves with a certificate in memory, and checks that it proves what the outcome says. */
export async function certified(dataset, options = {}) {
  const outcome = await solve(dataset, { threads: 1, memory: 64, ...options, certificate: true });
  const verified = await verify(outcome.certificate, dataset);
  expect(verified.tree).toEqual(outcome.tree);
  if (outcome.status === "optimal" || outcome.status === "infeasible") {
    expect([verified.status, verified.lowerBound]).toEqual([outcome.status, outcome.cost]);
  } else expect(verified.lowerBound).toBeGreaterThanOrEqual(outcome.lowerBound);
  return { outcome, verified, text: new TextDecoder().decode(outcome.certificate) };
}

/** A certificate's first line, parsed, and the lines of its proof. */
export function partsOf(text) {
  const [first, ...lines] = text.trimEnd().split("\n");
  return { header: JSON.parse(first), lines: lines.slice(0, -1) };
}

export const assembled = ({ header, lines }) => ({
  text: `${[JSON.stringify(header), ...lines, "end"].join("\n")}\n`,
});
