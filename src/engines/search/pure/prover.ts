import { allRows, type RankTree } from "../../../problem/rank-tree.js";
import { candidateOf } from "../../../problem/score.js";
import type { Task } from "../../../problem/task.js";
import { VerificationError } from "../../../support/errors.js";
import type { Scoreboard } from "../../../support/scoreboard.js";
import type { Team } from "../team.js";
import { Outgrown, type Pause } from "./kernel.js";
import type { LemmaLog } from "./lemma-log.js";
import { boundFromSplits, isOpen, nextQuestion, type Question } from "./questions.js";
import { type Resources, Workbench } from "./workbench.js";

/** Unwinds the search for an answer that has arrived some other way. */
class Overtaken extends Error {}

const MAX_STRIDE = 128;

/** Raises the lower bound by exact search until it meets a tree. */
export class Prover {
  work = 0;
  private readonly bench: Workbench;
  private question: Question | undefined;
  private leastLeaves = 1;

  constructor(
    private readonly task: Task,
    private readonly board: Scoreboard<RankTree>,
    resources: Resources,
    team: Team | undefined,
    private readonly log: LemmaLog | undefined,
  ) {
    const pause: Pause = (work) => {
      this.work += work;
      resources.pause(work);
      this.boundByLeaves();
      if (this.question && !isOpen(this.question, board)) throw new Overtaken();
    };
    this.bench = new Workbench({ ...resources, pause }, team, log);
  }

  get statistics(): Record<string, number> {
    const { kernel, sample } = this.bench;
    return { searchNodes: kernel.wasm.expansions.value, rowsUsed: sample.length };
  }

  /** Returns when the board is settled, or when the proof has outgrown the kernel. */
  run(beforeAnswer: () => void): void {
    const { task, board } = this;
    this.bench.focus({ rows: allRows(task.instance), labels: task.instance.labels });
    let stride = 1;
    while (!board.settled) {
      const question = nextQuestion(task, board, stride);
      const before = this.work;
      try {
        this.question = question;
        const tree = this.bench.solve(question);
        beforeAnswer();
        this.answer(question, tree);
      } catch (error) {
        if (error instanceof Outgrown) return;
        if (!(error instanceof Overtaken)) throw error;
      }
      // Where each step costs little more than the last, the small steps are the waste.
      stride = this.work - before < before / 2 ? 2 * stride : Math.ceil(stride / 2);
      stride = Math.min(stride, MAX_STRIDE);
    }
  }

  private boundByLeaves(): void {
    const { task, board } = this;
    const { mostLoners, mostLonersLemma } = this.bench.kernel.wasm;
    const leastLeaves = mostLoners.value;
    if (leastLeaves > this.leastLeaves) this.log?.conclude(mostLonersLemma.value);
    this.leastLeaves = Math.max(this.leastLeaves, leastLeaves);
    board.raise(boundFromSplits(task, leastLeaves - 1, board.lowerBound));
  }

  private answer(question: Question, tree: RankTree | undefined): void {
    if (!tree) {
      this.log?.conclude(this.bench.kernel.wasm.refutation());
      this.board.raise(question.refutation);
      return;
    }
    const candidate = candidateOf(this.task, tree);
    if (!candidate) throw new VerificationError("the search found a tree that does not qualify");
    this.board.offer(candidate);
  }
}
