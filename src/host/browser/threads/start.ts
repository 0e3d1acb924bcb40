import { InputError } from "../../../support/errors.js";
import type { Order, Report, Thread } from "../../threads/messages.js";
import { sharesMemory } from "../machine.js";
import { Mailbox } from "./mailbox.js";

export interface Envelope {
  readonly order: Order;
  readonly mailbox?: SharedArrayBuffer;
}

declare class Worker {
  constructor(address: string);
  onmessage: (event: { data: Report }) => void;
  onerror: (event: { message?: string; preventDefault(): void }) => void;
  postMessage(envelope: Envelope): void;
  terminate(): void;
}

/** The script is part of the page, so a worker needs no file of its own and no request. */
let address: Promise<string> | undefined;

export function startThread(): Thread {
  address ??= import("#built/embedded/browser-thread.js").then(({ script }) =>
    URL.createObjectURL(new Blob([script()], { type: "text/javascript" })),
  );
  const crash = (error: unknown): void => thread.listener?.crash(error);
  const started = address.then((script) => new Worker(script));
  const use = (action: (worker: Worker) => void): void => void started.then(action).catch(crash);
  let mailbox: Mailbox | undefined;
  const thread: Thread = {
    order(order) {
      mailbox = sharesMemory && order.kind === "job" ? new Mailbox() : undefined;
      const envelope = { order, mailbox: mailbox?.memory };
      use((worker) => worker.postMessage(envelope));
    },
    tell: (news) => mailbox?.put(news),
    keepAlive() {},
    terminate: () => use((worker) => worker.terminate()),
  };
  use((worker) => {
    worker.onmessage = ({ data }) => thread.listener?.report(data);
    worker.onerror = (event) => {
      event.preventDefault();
      crash(event.message ? new Error(event.message) : new InputError(REFUSED));
    };
  });
  return thread;
}

const REFUSED =
  "the browser did not start a worker; the page's security policy must allow worker-src blob:";
