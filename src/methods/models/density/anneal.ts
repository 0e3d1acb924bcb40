// Model III by simulated annealing. The thesis leaves the moves and the schedule open.
import { range, sum } from "../../../support/numbers.js";
import { type Random, seededRandom, shuffled } from "../../../support/random.js";
import type { Scoreboard } from "../../../support/scoreboard.js";
import type { Pattern } from "./model.js";
import { leafTerm, listTerm } from "./posterior.js";
import { type Block, carve, logVolumeOf, MOST_BLOCKS, wholeBlock } from "./regions.js";
import type { DensityTask, Structure } from "./task.js";

/** What a prefix leaves over, and the terms of its leaves. */
interface Remainder {
  readonly blocks: readonly Block[];
  readonly rows: readonly number[];
  readonly score: number;
}

interface State {
  readonly patterns: readonly Pattern[];
  /** After each prefix, from the empty one. A move keeps those before its first change. */
  readonly remainders: readonly Remainder[];
  readonly score: number;
}

/** Each round cools from the best list so far. */
const ROUNDS = 4;
const COLDEST = 0.2;

export function anneal(task: DensityTask, board: Scoreboard<Structure>): void {
  const { steps, seed } = task.settings;
  const random = seededRandom(seed);
  const evaluate = evaluator(task);
  const everything = {
    blocks: [wholeBlock(task.sizes)],
    rows: range(task.counts.length),
    score: 0,
  };
  let best = evaluate([], { patterns: [], remainders: [everything], score: 0 }) as State;
  // Differences in score grow with the rows, and so must the heat.
  const hottest = Math.max(3, task.total / 50);
  const roundLength = Math.ceil(steps / ROUNDS);
  let current = best;
  for (let step = 0; step < steps; step++) {
    board.checkpoint();
    if (step % roundLength === 0) current = best;
    const temperature = hottest * (COLDEST / hottest) ** ((step % roundLength) / roundLength);
    const next = evaluate(moved(task, current.patterns, random), current);
    if (!next || next.score - current.score < temperature * Math.log(random())) continue;
    current = next;
    if (current.score <= best.score) continue;
    best = current;
    board.offer({ value: { patterns: best.patterns }, score: [-best.score, 0] });
  }
}

/** Scores a list, reusing the prefix it shares with another. A leaf without volume gives nothing. */
function evaluator(
  task: DensityTask,
): (patterns: readonly Pattern[], near: State) => State | undefined {
  const { sizes, bins, counts, settings } = task;
  const termOfLengths = listTerm(sizes, task.total, settings);
  const termOf = (rows: readonly number[], blocks: readonly Block[]): number =>
    leafTerm(sum(rows.map((row) => counts[row])), logVolumeOf(sizes, blocks), settings.alpha);

  return (patterns, near) => {
    let shared = 0;
    while (shared < patterns.length && patterns[shared] === near.patterns[shared]) shared++;
    const remainders = near.remainders.slice(0, shared + 1);
    let last = remainders[shared];
    for (const pattern of patterns.slice(shared)) {
      const { inside, rest } = carve(last.blocks, pattern);
      if (inside.length === 0 || rest.length === 0 || rest.length > MOST_BLOCKS) return undefined;
      const [taken, rows]: number[][] = [[], []];
      for (const row of last.rows) {
        (pattern.every(({ axis, bin }) => bins[axis][row] === bin) ? taken : rows).push(row);
      }
      last = { blocks: rest, rows, score: last.score + termOf(taken, inside) };
      remainders.push(last);
    }
    const lengths = patterns.map(({ length }) => length);
    const score = last.score + termOf(last.rows, last.blocks) + termOfLengths(lengths);
    return { patterns, remainders, score };
  };
}

/** Inserts, deletes, replaces or moves one rule. */
function moved(
  task: DensityTask,
  patterns: readonly Pattern[],
  random: Random,
): readonly Pattern[] {
  const draw = (count: number): number => Math.floor(random() * count);
  const move = patterns.length === 0 ? 0 : draw(4);
  if (move === 0)
    return patterns.toSpliced(draw(patterns.length + 1), 0, drawPattern(task, draw, random));
  const at = draw(patterns.length);
  if (move === 1) return patterns.toSpliced(at, 1);
  if (move === 2) return patterns.with(at, drawPattern(task, draw, random));
  return patterns.toSpliced(at, 1).toSpliced(draw(patterns.length), 0, patterns[at]);
}

/** Half the patterns come from a row, and find dense regions; the others can find empty ones. */
function drawPattern(
  { sizes, bins, counts, settings }: DensityTask,
  draw: (count: number) => number,
  random: Random,
): Pattern {
  const row = random() < 0.5 ? draw(counts.length) : undefined;
  return shuffled(sizes.keys(), random)
    .slice(0, 1 + draw(settings.maxConditions))
    .sort((a, b) => a - b)
    .map((axis) => ({ axis, bin: row === undefined ? draw(sizes[axis].length) : bins[axis][row] }));
}
