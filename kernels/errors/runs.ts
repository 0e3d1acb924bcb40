// Which cut of a node comes next. Runs of cuts wait in a queue, and each is tried at its middle.
import { nth } from "../base/memory";
import { tollOf } from "./costs";
import { Node, Probe } from "./node";

export function enqueue(node: Node, feature: i32, first: i32, last: i32, atFront: bool): void {
  if (first > last) return;
  if (atFront) node.head = (node.head + node.capacity - 1) % node.capacity;
  nth(node.runs, atFront ? node.head : node.tail).set(feature, first, last);
  if (!atFront) node.tail = (node.tail + 1) % node.capacity;
}

/** Aims at a cut that may cost under `limit`, and says whether there is one. */
export function aim(node: Node, probe: Probe, limit: f64): bool {
  const yes = node.yes;
  const no = node.no;
  while (node.head !== node.tail) {
    const feature = nth(node.runs, node.head).feature;
    let first = nth(node.runs, node.head).first;
    let last = nth(node.runs, node.head).last;
    node.head = (node.head + 1) % node.capacity;
    const room = limit - tollOf(node.level, node.mode, feature);
    while (first <= last && !(yes[first] + no[first] < room)) first++;
    while (first < last && !(yes[last] + no[last] < room)) last--;
    if (first > last) continue;
    probe.set(feature, first, last);
    // Above depth 2 a cut is so dear that it pays to look through the feature for the longest run.
    for (let cut = first, length = 0, longest = 0; node.depth > 1 && cut <= last; cut++) {
      length = yes[cut] + no[cut] < room ? length + 1 : 0;
      if (length > longest) probe.set(feature, cut - length + 1, cut);
      longest = max(longest, length);
    }
    const cut = (probe.first + probe.last) >> 1;
    probe.cut = cut;
    // No thread waits for another, which may have dropped its claim. It only tries the rest first.
    const isTaken = node.taken[cut];
    node.taken[cut] = false;
    enqueue(node, feature, first, node.depth > 1 ? last : cut - 1, false);
    if (node.depth === 1) enqueue(node, feature, cut + 1, last, false);
    if (node.depth === 1 && isTaken) enqueue(node, feature, cut, cut, false);
    if (yes[cut] + no[cut] < room && !isTaken) return true;
  }
  return false;
}
