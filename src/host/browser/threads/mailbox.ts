import type { News } from "../../../support/scoreboard.js";

const SLOT_BYTES = 2 ** 20;
const KINDS = ["bound", "solution"];
const [VERSION, LENGTH, HEADER_BYTES] = [0, 1, 8];

/**
 * News for a busy worker. A browser delivers messages only between tasks, so the latest bound and
 * solution are left in shared memory, as JSON. A slot's version is odd while it is being written.
 */
export class Mailbox {
  private readonly slots;

  constructor(readonly memory = new SharedArrayBuffer(KINDS.length * SLOT_BYTES)) {
    this.slots = KINDS.map((_, at) => ({
      header: new Int32Array(memory, at * SLOT_BYTES, 2),
      body: new Uint8Array(memory, at * SLOT_BYTES + HEADER_BYTES, SLOT_BYTES - HEADER_BYTES),
      lastRead: 0,
    }));
  }

  /** News only saves its reader work, so what does not fit is dropped. */
  put(news: News<unknown>): void {
    const slot = this.slots[KINDS.indexOf(news.kind)];
    const bytes = new TextEncoder().encode(toJson(news));
    if (bytes.length === 0 || bytes.length > slot.body.length) return;
    Atomics.add(slot.header, VERSION, 1);
    slot.body.set(bytes);
    Atomics.store(slot.header, LENGTH, bytes.length);
    Atomics.add(slot.header, VERSION, 1);
  }

  take(): News<unknown>[] {
    return this.slots.flatMap((slot) => {
      const version = Atomics.load(slot.header, VERSION);
      if (version === slot.lastRead || version % 2 === 1) return [];
      const bytes = slot.body.slice(0, Atomics.load(slot.header, LENGTH));
      if (Atomics.load(slot.header, VERSION) !== version) return [];
      slot.lastRead = version;
      return [JSON.parse(new TextDecoder().decode(bytes), restoreInfinity)];
    });
  }
}

/** Empty if the news holds anything, such as a map or typed array, that JSON would change. */
function toJson(news: News<unknown>): string {
  let faithful = true;
  const text = JSON.stringify(news, (_, value: unknown) => {
    if (typeof value === "number" && !Number.isFinite(value)) return { nonFinite: String(value) };
    const isObject = typeof value === "object" && value !== null && !Array.isArray(value);
    if (typeof value !== "bigint" && !(isObject && value.constructor !== Object)) return value;
    faithful = false;
    return null;
  });
  return faithful ? text : "";
}

const restoreInfinity = (_: string, value: { nonFinite?: string } | null): unknown =>
  value?.nonFinite ? Number(value.nonFinite) : value;
