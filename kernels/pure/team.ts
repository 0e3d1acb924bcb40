// Threads that have loaded the same rows search together. They pass on the witnesses that were
// dear to find, and each leaves until last what another is busy with. No answer depends on it.
import { entryFor, hashOf } from "./cache";
import { Frame } from "./frame";
import { allocate } from "./memory";
import { RowSet, setBytes } from "./row-set";
import { remember } from "./witnesses";

declare function claim(key: u32): bool;
declare function release(key: u32): void;
declare function send(message: Failure, bytes: usize): void;
declare function receive(message: Failure, bytes: usize): bool;

/** Cheaper witnesses slow the others' indexes by more than they save. */
const WORK_WORTH_SHARING = 40000;
const SPLITS_WORTH_CLAIMING = 6;

@unmanaged
class Failure {
  splits: i32 = 0;
  depth: i32 = 0;
  needs: i32 = 0;
  lemma: i32 = 0;

  @inline get rows(): RowSet {
    return changetype<RowSet>(changetype<usize>(this) + offsetof<Failure>());
  }

  @inline get witness(): RowSet {
    return changetype<RowSet>(changetype<usize>(this.rows) + setBytes);
  }
}

export let inTeam = false;

let message = changetype<Failure>(0);
let messageBytes: usize = 0;

export function resetTeam(joined: bool): void {
  inTeam = joined;
  messageBytes = offsetof<Failure>() + 2 * setBytes;
  message = changetype<Failure>(allocate(messageBytes));
}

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

export function shareFailure(frame: Frame, splits: i32, depth: i32, work: f64): void {
  if (!inTeam || work < WORK_WORTH_SHARING) return;
  message.splits = splits;
  message.depth = depth;
  message.needs = frame.needs;
  message.lemma = frame.lemma;
  message.rows.copy(frame.rows);
  message.witness.copy(frame.witness);
  send(message, messageBytes);
  while (receive(message, messageBytes)) learn(message);
}

function learn(failure: Failure): void {
  remember(failure.witness, failure.lemma, failure.splits, failure.depth, WORK_WORTH_SHARING);
  const entry = entryFor(failure.rows, failure.depth, hashOf(failure.rows, failure.depth));
  if (i32(entry.needs) < failure.needs) entry.fail(failure.witness, failure.needs, failure.lemma);
}
