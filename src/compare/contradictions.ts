import { plain } from "../tree/wording.js";
import { distinct, groupBy } from "./collections.js";
import { questionOf, type RunRecord } from "./record.js";

/** What a run or a reference says about one question. */
type Claim = Pick<RunRecord, "status" | "cost" | "lowerBound" | "splits" | "depth"> & {
  readonly who: string;
};

/** One sentence for each claim that another run, a reference or verification refutes. */
export function findContradictions(records: readonly RunRecord[]): string[] {
  return [...groupBy(records, questionOf).values()].flatMap((runs) => {
    const [{ dataset, group, problem }] = runs;
    const seeded = distinct(runs.map(({ seed }) => seed)).length > 1;
    const who = (run: RunRecord): string =>
      `${plain(run.contestant)}${seeded ? ` (seed ${run.seed})` : ""}`;
    const claims: Claim[] = runs.map((run) => ({ ...run, who: who(run) }));
    for (const cost of distinct(runs.map(({ reference }) => reference))) {
      if (cost !== undefined) claims.unshift({ who: "the reference", status: "optimal", cost });
    }
    const unverified = runs
      .filter(({ reason }) => reason === "verification")
      .map((run) => {
        const fault = run.expected === undefined ? "failed verification" : "gave a wrong answer";
        return `${who(run)} ${fault}: ${run.message}`;
      });
    const refuted = claims.flatMap((proof) => {
      for (const witness of claims) {
        const conflict = witness.cost !== undefined && refute(problem.objective, proof, witness);
        if (conflict) return `${proof.who} ${conflict[0]}, but ${witness.who} ${conflict[1]}`;
      }
      return [];
    });
    return [...unverified, ...refuted].map((text) => `${plain(dataset)}, ${group}: ${text}`);
  });
}

/** Costs are sums of fractions, which programs round in their own ways. */
const isLess = (a = Number.NaN, b = Number.NaN): boolean => a < b - 1e-9 * Math.max(1, Math.abs(b));

/** The two halves of a sentence, if the witness's tree is better than the proof allows. */
function refute(
  objective: string | undefined,
  proof: Claim,
  witness: Claim,
): [string, string] | undefined {
  const isOptimal = proof.status === "optimal";
  const has = `has ${witness.status === "optimal" ? "the optimum" : "a tree of cost"} ${witness.cost}`;
  if (proof.status === "infeasible") return ["proves that no tree exists", has];
  if (objective === "depth-size") {
    if (isOptimal && isLess(witness.depth, proof.depth)) {
      return [`has the least depth ${proof.depth}`, `has a tree of depth ${witness.depth}`];
    }
    // A deeper tree may well have fewer splits than the optimum.
    const sameDepth = isOptimal && proof.depth !== undefined && witness.depth === proof.depth;
    if (witness.status !== "optimal" && !sameDepth) return undefined;
  }
  if (isOptimal && isLess(witness.cost, proof.cost)) return [`has the optimum ${proof.cost}`, has];
  if (isLess(witness.cost, proof.lowerBound)) {
    return [`has the lower bound ${proof.lowerBound}`, has];
  }
  const isTie = isOptimal && objective === "errors" && !isLess(proof.cost, witness.cost);
  if (isTie && isLess(witness.splits, proof.splits)) {
    return [`needs ${proof.splits} splits for cost ${proof.cost}`, `only ${witness.splits}`];
  }
  return undefined;
}
