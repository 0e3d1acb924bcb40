import type { Encoding } from "../../../encodings/encoding.js";
import { ordered } from "../../../encodings/ordered/ordered.js";
import type { RankTree } from "../../problem/rank-tree.js";
import type { Candidate } from "../../problem/score.js";
import type { Task } from "../../problem/task.js";
import { embeddedSolver } from "../../sat/solvers/embedded.js";
import type { Job } from "../../support/job.js";
import { Scoreboard } from "../../support/scoreboard.js";
import { proveBySat } from "./prove.js";
import { checkSupport } from "./question.js";

export interface ScenarioInput {
  readonly task: Task;
  readonly known?: Candidate;
}

/** Runs constraint generation, and posts the growing list of the trees that it refuted. */
export const job: Job<ScenarioInput, RankTree[]> = ({ task, known }, board) => {
  const refuted: RankTree[] = [];
  const encoding: Encoding = {
    ...ordered,
    build(formula, question) {
      const encoder = ordered.build(formula, question);
      const { terms } = encoder;
      const refute = (tree: RankTree): boolean => {
        if (!terms?.refute?.(tree)) return false;
        refuted.push(tree);
        board.offer({ value: [...refuted], score: [-refuted.length, 0] });
        return true;
      };
      return { ...encoder, terms: terms && { ...terms, refute } };
    },
  };
  const proof = new Scoreboard<RankTree>();
  proof.link = { publish() {}, poll: () => board.checkpoint() };
  proof.offer(known);
  return proveBySat({
    ...{ task, encoding, encodingOptions: checkSupport(ordered, task), board: proof },
    ...{ incremental: false, maxsat: "linear", seed: 0, memoryBytes: 2 ** 30 },
    newSolver: () => embeddedSolver("cadical"),
  });
};
