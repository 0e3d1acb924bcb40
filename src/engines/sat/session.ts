import type { Encoder, Question } from "../../../encodings/encoding.js";
import { cubesOf, forkByGrid } from "../../../encodings/parts/forks.js";
import { leafOfRow, type RankTree } from "../../problem/rank-tree.js";
import { candidateOf } from "../../problem/score.js";
import { Assignment } from "../../sat/cnf/assignment.js";
import { type Lit, type Term, type Values, weightOf } from "../../sat/cnf/literal.js";
import { LiveFormula } from "../../sat/solvers/live-formula.js";
import { type GrowingSum, minimiser } from "../../sat/solvers/maxsat.js";
import type { SatSolver } from "../../sat/solvers/solver.js";
import { InputError, VerificationError } from "../../support/errors.js";
import { OutOfMemory } from "../../support/scoreboard.js";
import type { SatContext } from "./context.js";
import type { Counterexamples } from "./counterexamples.js";
import { passesByRoot } from "./passes.js";
import { describeSize } from "./question.js";
import { CUBES_PER_PASS, CubeLedger, nextCube } from "./team.js";
import { conflictsOf, Meter, solveWithin } from "./work.js";

/** What a literal takes in a solver, with its watches and its share of clause headers. */
const BYTES_PER_LITERAL = 32;
/** The conflicts of one solver call. Between calls come news, statistics and improvement. */
const [SHORTEST_CALL, LONGEST_CALL] = [1000, 10_000];

/** With the shape of its top assumed, a tree takes fewer propagations to refute, on one thread too. */
const SOLO_CUBES = 12;

/** A cost to bring down within one formula. */
export interface Goal {
  readonly cost: GrowingSum;
  /** What a model must cost less than. It falls to a tree's cost once the board has the tree. */
  limit(): number;
  /** A cost that no model is known to go below. */
  readonly least?: number;
  /** Hears that no model costs less than this. */
  onBound?(bound: number): void;
  /** Tells apart the goals of one formula, alike in every thread. */
  readonly stage?: number;
  /** Awaited after each solver call. */
  between?(): Promise<void>;
}

/** One formula on one live solver. Rows join it as they refute its models. */
export class Session {
  readonly live: LiveFormula;
  readonly encoder: Encoder;
  /** Runs after rows have joined, so that bounds on their penalties can be restated. */
  afterGrowth: () => void = () => {};
  private readonly meter: Meter;
  private passes: readonly Lit[][][] | undefined;
  private encodeSeconds = 0;

  private constructor(
    private readonly context: SatContext,
    readonly question: Question,
    private readonly examples: Counterexamples,
    solver: SatSolver,
  ) {
    const started = performance.now();
    const { cardinality, encoding, board } = context;
    this.meter = new Meter(board);
    this.live = new LiveFormula(solver, { cardinality, onGrowth: () => this.checkpoint() });
    this.live.formula.keepsSubtotals = context.maxsat === "linear" && !solver.minimise;
    this.encoder = encoding.build(this.live.formula, question);
    this.encodeSeconds = (performance.now() - started) / 1000;
  }

  /** Builds the formula with the rows that `examples` holds, and frees the solver after `use`. */
  static async run<T>(
    context: SatContext,
    question: Question,
    examples: Counterexamples,
    use: (session: Session) => Promise<T>,
  ): Promise<T> {
    refuseIfTooLarge(context, question, examples.rows.length);
    const solver = await context.newSolver();
    try {
      const session = new Session(context, question, examples, solver);
      await session.addRows(examples.rows);
      session.encoder.terms?.complete?.();
      const result = await use(session);
      session.record();
      return result;
    } finally {
      solver.dispose();
    }
  }

  /** The encoder's split literals, each with the same weight. */
  splitTerms(weight = 1): Term[] {
    const { splits } = this.encoder;
    if (!splits)
      throw new InputError(`the ${this.context.encoding.name} encoding gave no \`splits\``);
    return splits.map((lit) => ({ lit, weight }));
  }

  /** A literal that holds the cost below `limit`. */
  below(cost: GrowingSum, limit: number): Lit {
    this.live.formula.family("the objective, and the limit on splits");
    return cost.atMost(limit - 1);
  }

  /** Offers trees to the board until it is proven that none in this formula is below the limit. */
  async minimise(goal: Goal): Promise<void> {
    const { maxsat } = this.context;
    if (maxsat === "linear" && !this.live.solver.minimise) return this.tighten(goal);
    const search = minimiser(goal.cost, maxsat, goal.onBound);
    for (;;) {
      this.live.formula.family("the objective, and the limit on splits");
      const values = await search.next(goal.limit());
      this.record();
      if (!values) return;
      await this.take(values, goal);
      await goal.between?.();
    }
  }

  /** As `examine`, and checks that the tree is as good as its model says. */
  async take(values: Values, { cost, limit }: Goal): Promise<void> {
    const claimed = weightOf(values, cost.terms);
    const tree = await this.examine(values);
    if (tree && claimed < limit()) throw this.fault("a tree that is worse than its model says");
  }

  /** Decodes a model and offers its tree. Returns that, unless the formula grew to refute it. */
  async examine(values: Values): Promise<RankTree | undefined> {
    const { task, board, encoding } = this.context;
    const { examples, question, encoder } = this;
    const tree = encoding.decode(
      new Assignment(this.live.formula.names, values),
      question,
      examples.rows,
    );
    const pure = task.objective !== "errors" && !encoder.terms;
    const isWrong = (row: number): boolean =>
      leafOfRow(task.instance, tree, row).label !== task.instance.labels[row];
    if (pure && examples.rows.some(isWrong)) throw this.fault("a tree that breaks its own rows");

    // A count of errors needs most rows in the end, so it takes them in larger batches.
    const fresh = examples.refuting(tree, 1 + (examples.rows.length >> (pure ? 3 : 1)));
    if (!pure || fresh.length === 0) {
      // The run may end with this offer.
      this.record();
      board.offer(candidateOf(task, tree));
    }
    await this.addRows(fresh);
    if (fresh.length === 0 && !encoder.terms?.refute?.(tree)) return tree;
    this.afterGrowth();
    return undefined;
  }

  /**
   * SAT-UNSAT search, a cube at a time. The bound is only assumed, since a later goal needs the
   * models that equal the limit.
   */
  private async tighten(goal: Goal): Promise<void> {
    const { formulaOrder, team } = this.context;
    const { live, question } = this;
    this.passes ??= this.cubesInPasses();
    const { passes } = this;
    const key = [question.depth, question.splits, Number(question.countSplits), goal.stage ?? 0];
    const ledgers = passes.map((cubes, pass) => new CubeLedger(cubes.length, [...key, pass], team));
    for (let least = goal.least ?? 0; least < goal.limit(); ) {
      const limit = goal.limit();
      const halves = formulaOrder === "bisecting" && limit < Infinity;
      const target = halves ? Math.ceil((least + limit) / 2) : limit;
      const [ledger, cube] = nextCube(ledgers, target) ?? [];
      if (!ledger || cube === undefined) {
        least = target;
        if (target < limit) goal.onBound?.(target);
        continue;
      }
      // The first bound sets the size of the counter, so it had better be the highest.
      if (halves) this.below(goal.cost, limit);
      const conflicts = Math.min(LONGEST_CALL, SHORTEST_CALL + conflictsOf(live) / 4);
      const assumptions = [this.below(goal.cost, target), ...passes[ledgers.indexOf(ledger)][cube]];
      const verdict = await solveWithin(live, assumptions, conflicts);
      if (verdict?.satisfiable) await this.take(verdict.values, goal);
      else if (verdict) ledger.refute(cube, target);
      await goal.between?.();
    }
    this.record();
  }

  /** Every pass has the same cubes, so that a thread meets the same ones again. */
  private cubesInPasses(): Lit[][][] {
    const { encoding, team, task } = this.context;
    const { fork, rootTests } = this.encoder;
    // Nothing says that a variable of the user's means the same in two threads, so those race.
    const top = fork ?? (encoding.isOwn ? undefined : forkByGrid(this.live.formula));
    const byShape = fork && task.objective === "size";
    const cubes = cubesOf(top, team ? CUBES_PER_PASS : byShape ? SOLO_CUBES : 1);
    const passes = rootTests ? passesByRoot(task.instance, rootTests) : [[]];
    return passes.map((pass) => cubes.map((cube) => [...pass, ...cube]));
  }

  private async addRows(rows: readonly number[]): Promise<void> {
    for (const row of rows) {
      const started = performance.now();
      this.encoder.addRow(row);
      this.encodeSeconds += (performance.now() - started) / 1000;
      const pause = this.context.pause?.();
      if (pause) await pause;
    }
  }

  private checkpoint(): void {
    const { board, memoryBytes, encoding } = this.context;
    this.record();
    board.checkpoint();
    const { literals } = this.live.formula.size;
    if (literals * BYTES_PER_LITERAL > memoryBytes) {
      throw new OutOfMemory(
        `the ${encoding.name} formula outgrew --memory at ${literals} literals`,
      );
    }
  }

  /** Sizes are those of the latest formula; counts and times add up over all of them. */
  private record(): void {
    const { live, encodeSeconds } = this;
    const { variables, clauses, literals } = live.formula.size;
    const latest = {
      ...{ solver: live.solver.name, variables, clauses, literals },
      rowsUsed: this.examples.rows.length,
      // Statistics are flat, so this travels as JSON until the outcome is made.
      families: JSON.stringify(live.formula.families),
    };
    const counts = { formulas: 1, solverCalls: live.calls, encodeSeconds };
    this.meter.record(live, counts, this.context.aside ? {} : latest);
  }

  private fault(what: string): VerificationError {
    return new VerificationError(`the ${this.context.encoding.name} encoding decoded ${what}`);
  }
}

function refuseIfTooLarge(context: SatContext, question: Question, rowCount: number): void {
  const { encoding, memoryBytes, board } = context;
  const literals = encoding.estimateLiterals?.(question, rowCount) ?? 0;
  // A formula is no use without room for some rows.
  const usable =
    encoding.estimateLiterals?.(question, Math.min(question.instance.rowCount, 8)) ?? 0;
  const needed = Math.max(literals, usable);
  if (needed * BYTES_PER_LITERAL <= memoryBytes) return;
  const message =
    `${describeSize(encoding, question, needed, needed * BYTES_PER_LITERAL)}, more than --memory ` +
    "allows; lower --max-depth or --max-splits, or use --engine search";
  // Once a formula has been solved there are bounds worth returning.
  throw board.statistics.formulas || context.team?.member
    ? new OutOfMemory(message)
    : new InputError(message);
}
