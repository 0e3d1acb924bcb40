// Effort is counted, never timed, so that runs repeat exactly. A step is about a processor cycle.

/** The host may do other work here, or throw to abandon the call. It sets the next pause. */
declare function pause(): void;

let spent: i64 = 0;
let nextPause: i64 = 0;

export function spend(steps: i64): void {
  spent += steps;
}

export function work(): f64 {
  return f64(spent);
}

export function pauseAfter(steps: f64): void {
  nextPause = spent + i64(steps);
}

/** Call only where all that outlasts the call is consistent. */
export function pauseIfDue(): void {
  if (spent >= nextPause) pause();
}
