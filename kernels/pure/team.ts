// Threads that have loaded the same rows each leave until last what another is busy with.
import { RowSet } from "../base/row-set";
import { hashOf } from "../base/store";
import { claim, release } from "../base/team";

const SPLITS_WORTH_CLAIMING = 6;

export declare const inTeam: bool;

/** Whether threads divide the questions of this size among them. */
export function isShared(splits: i32): bool {
  return inTeam && splits >= SPLITS_WORTH_CLAIMING;
}

/** Marks a question as being worked on. False if another thread was first. */
export function takeOn(rows: RowSet, splits: i32): bool {
  return !isShared(splits) || claim(hashOf(rows, splits));
}

export function handBack(rows: RowSet, splits: i32): void {
  if (isShared(splits)) release(hashOf(rows, splits));
}
