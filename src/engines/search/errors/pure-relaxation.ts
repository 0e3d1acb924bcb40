import { sharedMemory } from "../../../host/machine.js";
import type { RankTree } from "../../../problem/rank-tree.js";
import { candidateOf } from "../../../problem/score.js";
import type { Task } from "../../../problem/task.js";
import { type Score, Scoreboard } from "../../../support/scoreboard.js";
import type { SearchInput } from "../input.js";
import { search as searchPure } from "../pure/search.js";

const PAUSED = new Error("the search for pure trees was paused outside its turn");

/** Lets the search for pure trees work on an easier task, and passes its news to the real one. */
export class PureRelaxation {
  private readonly pureBoard = new Scoreboard<RankTree>();
  private known: RankTree | undefined;

  constructor(
    private readonly input: SearchInput,
    private readonly pureTask: Task,
    private readonly board: Scoreboard<RankTree>,
  ) {}

  /** `translated` turns its bounds into the real task's. A later call starts from those bounds. */
  search(translated: (bound: Score) => Score, checkpoints = Infinity): void {
    const { input, pureBoard, board } = this;
    let left = checkpoints;
    this.takeInBest();
    if (pureBoard.settled) return;
    pureBoard.link = {
      publish(news) {
        if (news.kind === "solution") board.offer(candidateOf(input.task, news.solution.value));
        else if (news.kind === "bound") board.raise(translated(news.bound));
      },
      poll: () => {
        board.checkpoint();
        this.takeInBest();
        if (left-- === 0) throw PAUSED;
      },
    };
    // The threads' own buffer holds their messages, which the other search could not read.
    const shared = sharedMemory(input.shared.byteLength);
    try {
      searchPure({ ...input, task: this.pureTask, shared }, pureBoard);
    } catch (thrown) {
      if (thrown !== PAUSED) throw thrown;
    }
  }

  private takeInBest(): void {
    const tree = this.board.best?.value;
    if (!tree || tree === this.known) return;
    this.known = tree;
    const solution = candidateOf(this.pureTask, tree);
    if (solution) this.pureBoard.absorb({ kind: "solution", solution });
  }
}
