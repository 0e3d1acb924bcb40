import type { Parent, Report } from "../../threads/messages.js";
import { Mailbox } from "./mailbox.js";
import type { Envelope } from "./start.js";

declare const self: {
  onmessage: (event: { data: Envelope }) => void;
  postMessage(report: Report): void;
};

export function connectToParent(): Parent {
  let mailbox: Mailbox | undefined;
  return {
    onOrder(obey) {
      self.onmessage = ({ data }) => {
        mailbox = data.mailbox && new Mailbox(data.mailbox);
        obey(data.order);
      };
    },
    report: (report) => self.postMessage(report),
    news: () => mailbox?.take() ?? [],
  };
}
