import type { Encoder, Question } from "../../../encodings/encoding.js";
import { leafOfRow, type RankTree } from "../../problem/rank-tree.js";
import { candidateOf } from "../../problem/score.js";
import { Assignment } from "../../sat/cnf/assignment.js";
import { type Term, type Values, weightOf } from "../../sat/cnf/literal.js";
import { LiveFormula } from "../../sat/solvers/live-formula.js";
import { type GrowingSum, minimiser } from "../../sat/solvers/maxsat.js";
import type { SatSolver } from "../../sat/solvers/solver.js";
import { InputError, VerificationError } from "../../support/errors.js";
import { OutOfMemory } from "../../support/scoreboard.js";
import type { SatContext } from "./context.js";
import type { Counterexamples } from "./counterexamples.js";
import { describeSize } from "./question.js";

/** What a literal takes in a solver, with its watches and its share of clause headers. */
const BYTES_PER_LITERAL = 32;

/** One formula on one live solver. Rows join it as they refute its models. */
export class Session {
  readonly live: LiveFormula;
  readonly encoder: Encoder;
  /** Runs after rows have joined, so that bounds on their penalties can be restated. */
  afterGrowth: () => void = () => {};
  private readonly earlier: Readonly<Record<string, number | string>>;
  private encodeSeconds = 0;

  private constructor(
    private readonly context: SatContext,
    readonly question: Question,
    private readonly examples: Counterexamples,
    solver: SatSolver,
  ) {
    const started = performance.now();
    this.earlier = { ...context.board.statistics };
    const { cardinality, encoding } = context;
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

  /**
   * Offers trees to the board until it is proven that none in this formula costs less than
   * `limit()`, which must fall to a tree's cost once the board has it.
   */
  async minimise(
    cost: GrowingSum,
    limit: () => number,
    onBound?: (bound: number) => void,
  ): Promise<void> {
    const search = minimiser(cost, this.context.maxsat, onBound);
    for (let values = await search.next(limit()); values; values = await search.next(limit())) {
      const claimed = weightOf(values, cost.terms);
      const tree = await this.examine(values);
      if (tree && claimed < limit()) throw this.fault("a tree that is worse than its model says");
    }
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
    const fresh = examples.refuting(tree, 1 + (examples.rows.length >> (pure ? 5 : 1)));
    if (!pure || fresh.length === 0) board.offer(candidateOf(task, tree));
    await this.addRows(fresh);
    if (fresh.length === 0 && !encoder.terms?.refute?.(tree)) return tree;
    this.afterGrowth();
    return undefined;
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
    const { variables, clauses, literals } = this.live.formula.size;
    const plus = (key: string, amount: number): number => Number(this.earlier[key] ?? 0) + amount;
    this.context.board.record({
      solver: this.live.solver.name,
      variables,
      clauses,
      literals,
      rowsUsed: this.examples.rows.length,
      formulas: plus("formulas", 1),
      solverCalls: plus("solverCalls", this.live.calls),
      encodeSeconds: plus("encodeSeconds", this.encodeSeconds),
      solveSeconds: plus("solveSeconds", this.live.solveSeconds),
    });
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
  throw board.statistics.formulas ? new OutOfMemory(message) : new InputError(message);
}
