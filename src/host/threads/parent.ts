import { type MessagePort, parentPort, receiveMessageOnPort } from "node:worker_threads";
import type { News } from "../../support/scoreboard.js";
import type { Order, Parent } from "./messages.js";

export function connectToParent(): Parent {
  const port = parentPort as MessagePort;
  let unread: News<unknown>[] = [];
  return {
    onOrder(obey) {
      port.on("message", (message: Order | News<unknown>) => {
        if ("module" in message) {
          // Whatever came before an order was meant for the job before.
          unread = [];
          obey(message);
        } else unread.push(message);
      });
    },
    report: (report) => port.postMessage(report),
    news() {
      for (let mail = receiveMessageOnPort(port); mail; mail = receiveMessageOnPort(port)) {
        unread.push(mail.message);
      }
      return unread.splice(0);
    },
  };
}
