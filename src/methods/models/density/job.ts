import type { Job } from "../../../support/job.js";
import { anneal } from "./anneal.js";
import { bestByBranches } from "./branches.js";
import { Cells } from "./cells.js";
import { bestByLeaves } from "./leaves.js";
import type { DensityTask, Structure } from "./task.js";

/** Narrow searches come first, for a good tree in case the exact one does not finish. */
const WIDTHS = [1, 2, 4, 8, 16, Infinity];
const FEW_CELLS = 1e5;

export const job: Job<{ task: DensityTask; memoryBytes: number }, Structure> = (
  { task, memoryBytes },
  board,
) => {
  if (task.settings.model === "list") return anneal(task, board);
  const cellCount = task.sizes.reduce(
    (count, { length }, axis) =>
      count * (task.ordered[axis] ? (length * (length + 1)) / 2 : 2 ** length - 1),
    1,
  );
  for (const width of cellCount <= FEW_CELLS ? [1, Infinity] : WIDTHS) {
    const cells = new Cells(task, memoryBytes, () => board.checkpoint());
    const { shape, score } =
      task.settings.model === "leaves"
        ? bestByLeaves(cells, width, -board.upperBound[0])
        : bestByBranches(cells, width);
    board.offer({ value: { root: shape }, score: [-score, 0] });
  }
  board.raise(board.upperBound);
};
