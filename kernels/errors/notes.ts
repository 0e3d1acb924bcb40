// What threads tell each other about the cuts of the root: that one has started on a cut, or what
// it has found. Each keeps all notes, as a later proof may come to the same division.
import { create } from "../base/memory";
import { Channel, receive, send } from "../base/team";
import { Node, Probe } from "./node";
import { spread } from "./table";
import { Mode } from "./terms";

@unmanaged
class Note extends Probe {
  isClaim: bool;
  /** These three are the node's. */
  rootMode: Mode;
  yesSplits: f64;
  noSplits: f64;
  next: Note;
}

const BYTES = offsetof<Note>("next");
const outgoing = create<Note>();
/** The list starts with an empty note. */
export const firstNote = create<Note>();
let newest = firstNote;
let incoming = create<Note>();

/** Enters the probe's bounds in the table, and in those of other threads. */
export function report(node: Node, probe: Probe, limit: f64): void {
  spread(node, probe, limit);
  post(node, probe, false);
}

export function post(node: Node, probe: Probe, isClaim: bool): void {
  if (node.lastNote === 0) return;
  memory.copy(changetype<usize>(outgoing), changetype<usize>(probe), offsetof<Probe>());
  outgoing.isClaim = isClaim;
  outgoing.rootMode = node.mode;
  outgoing.yesSplits = node.yesSplits;
  outgoing.noSplits = node.noSplits;
  send(Channel.Notes, changetype<usize>(outgoing), BYTES);
}

export function readNotes(node: Node, limit: f64): void {
  while (receive(Channel.Notes, changetype<usize>(incoming), BYTES)) {
    newest.next = incoming;
    newest = incoming;
    incoming = create<Note>();
  }
  for (let note = changetype<Note>(node.lastNote).next; note; note = note.next) {
    const sameLimits = note.yesSplits === node.yesSplits && note.noSplits === node.noSplits;
    if (!sameLimits || note.rootMode !== node.mode) continue;
    node.taken[note.cut] = note.isClaim;
    if (!note.isClaim) spread(node, note, limit);
  }
  node.lastNote = changetype<usize>(newest);
}
