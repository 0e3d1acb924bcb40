import { counted } from "../../data/cells.js";
import { plain } from "../../tree/wording.js";
import { defined, distinct, groupBy, lastOfEach } from "../collections.js";
import { findContradictions } from "../contradictions.js";
import type { Selection } from "../options.js";
import { type RunRecord, slotOf } from "../record.js";
import { type Group, groupsOf, overallGroup, runsOf, selectRecords } from "./instances.js";
import { type Baseline, type Standing, standingsOf } from "./standings.js";

export interface Summary {
  /** By problem and contestant. With several problems, "all problems" comes last. */
  readonly standings: Standing[];
  readonly contradictions: string[];
  /** Failures, unsupported runs, and whatever makes the figures unequal to compare. */
  readonly notes: string[];
}

/** All that the reports draw on. */
export interface Analysis extends Summary, Baseline {
  readonly records: readonly RunRecord[];
  readonly groups: readonly Group[];
  readonly overall?: Group;
}

export function analyse(all: readonly RunRecord[], options: Selection & Baseline): Analysis {
  const { window } = options;
  const aliased = all.find(({ alias }) => alias !== undefined && alias === options.baseline);
  const baseline = aliased?.contestant ?? options.baseline;
  const selected = selectRecords(all, options);
  const records = lastOfEach(selected, slotOf).sort((a, b) => a.position - b.position);
  const groups = groupsOf(records);
  const overall = overallGroup(groups);
  const standings = defined([...groups, overall]).flatMap((each) =>
    standingsOf(each, { baseline, window }),
  );
  const notes = [...failureNotes(records), ...refusalNotes(records), ...groups.flatMap(gapNotes)];
  if (baseline !== undefined && standings.every(({ ratio }) => ratio === undefined)) {
    const where = window ? ` in ${window.join(" to ")} s` : "";
    notes.push(`There are no ratios: no instance is solved by "${baseline}"${where}.`);
  }
  const contradictions = findContradictions(selected);
  return { records, groups, overall, standings, contradictions, notes, baseline, window };
}

function failureNotes(records: readonly RunRecord[]): string[] {
  const failed = records.filter(({ status }) => status === "failed");
  return [...groupBy(failed, ({ contestant }) => contestant)].map(([name, runs]) => {
    const [{ dataset, message }] = runs;
    return `${plain(name)} failed in ${counted(runs.length, "run")}, first on ${plain(dataset)}: ${message}`;
  });
}

function refusalNotes(records: readonly RunRecord[]): string[] {
  const refused = records.filter(({ status }) => status === "unsupported");
  return [...groupBy(refused, ({ contestant }) => contestant)].map(([name, runs]) => {
    const reasons = distinct(runs.map(({ message }) => message));
    return `${plain(name)} does not support ${counted(runs.length, "run")}: ${reasons.slice(0, 3).join("; ")}`;
  });
}

function gapNotes({ name, instances, contestants }: Group): string[] {
  const runs = contestants.map((contestant) => runsOf(instances, contestant));
  const kinds = (describe: (run: RunRecord) => unknown): number =>
    distinct(runs.flat().map(describe)).length;
  const differences = [
    distinct(runs.map(({ length }) => length)).length > 1 && "in number between contestants",
    kinds(({ timeLimit }) => timeLimit) > 1 && "in their time limits",
    kinds(({ machine }) => machine.processor) > 1 && "in their processors",
  ].filter(Boolean);
  return differences.length > 0
    ? [`The runs for ${name} differ ${differences.join(" and ")}.`]
    : [];
}
