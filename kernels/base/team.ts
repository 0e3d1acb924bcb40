// What threads exchange, through src/engines/search/team.ts. Any of it may get lost, so no answer
// depends on it. The messages of one channel are all equally long.

export enum Channel {
  /** Entries of the cache. */
  Entries = 0,
  /** What is known about the cuts of the root. */
  Notes = 1,
}

export declare function send(channel: Channel, address: usize, bytes: usize): void;
export declare function receive(channel: Channel, address: usize, bytes: usize): bool;
/** Marks a question as being worked on. False if another thread was first. */
export declare function claim(key: u32): bool;
export declare function release(key: u32): void;
