import type { Job } from "../../../support/job.js";
import { seededRandom } from "../../../support/random.js";
import { type ListTask, type RankList, tidied } from "../lists/task.js";
import { drawingOf } from "./bounds.js";
import { type Cloud, clusterFaces, expandedBox } from "./fast.js";
import { polish } from "./polish.js";

export interface BoxInput {
  readonly task: ListTask;
  readonly cloud: Cloud;
  readonly negativeWeight: number;
  readonly expansion?: number;
  /** Whether local search follows Fast Boxes. */
  readonly polish: boolean;
  readonly seed: number;
}

const EXPANSIONS = [0, 0.5, 2, 8, 32];

/** Fast Boxes at every number of clusters and every expansion; the board keeps the best. */
export const job: Job<BoxInput, RankList> = (input, board) => {
  const { task, cloud, negativeWeight } = input;
  const random = seededRandom(input.seed);
  for (let count = 1; count <= task.maxRules; count++) {
    const clusters = clusterFaces(cloud, count, random);
    for (const expansion of input.expansion === undefined ? EXPANSIONS : [input.expansion]) {
      board.checkpoint();
      const boxes = clusters.map((faces) => expandedBox(cloud, faces, negativeWeight, expansion));
      board.offer(tidied(task, drawingOf(task.points, boxes)));
    }
  }
  if (input.polish) polish(task, board, random);
};
