import { FALSE, type Lit, not, type Term, type Values } from "../cnf/literal.js";
import { Totalizer } from "../cnf/totalizer.js";
import type { LiveFormula } from "./live-formula.js";
import type { Minimiser } from "./maxsat.js";

/** How often a core is solved again to shrink it. */
const TRIM_ROUNDS = 3;

/**
 * Core-guided search (OLL: Morgado, Dodaro and Marques-Silva 2014), stratified by weight. Cores
 * stay valid when clauses or terms are added, so it resumes where it was.
 */
export class CoreGuidedSearch implements Minimiser {
  private lowerBound = 0;
  /** What each literal still costs when true, after the cores so far have taken their share. */
  private readonly residual = new Map<Lit, number>();
  /** For a literal that says a core has over `bound` true members: where the next one comes from. */
  private readonly counters = new Map<Lit, { totalizer: Totalizer; bound: number }>();
  private termsSeen = 0;
  /** Lighter literals are left free for now. */
  private stratum = Infinity;

  constructor(
    private readonly live: LiveFormula,
    private readonly terms: readonly Term[],
    private readonly onBound: (bound: number) => void,
    private readonly onModel?: (values: Values) => void,
  ) {}

  async next(limit: number): Promise<Values | undefined> {
    for (const { lit, weight } of this.terms.slice(this.termsSeen)) this.charge(lit, weight);
    this.termsSeen = this.terms.length;
    if (this.stratum === Infinity) this.descend();

    // Relaxing waits until no further disjoint core is found, which keeps the calls easy.
    const unrelaxed: Array<{ core: Lit[]; weight: number }> = [];
    while (this.lowerBound < limit) {
      const verdict = await this.live.solve(this.assumptions());
      if (verdict.satisfiable && unrelaxed.length === 0) {
        this.descend();
        return verdict.values;
      }
      if (verdict.satisfiable) {
        this.onModel?.(verdict.values);
        for (const { core, weight } of unrelaxed.splice(0)) this.relax(core, weight);
        continue;
      }
      const core = (await this.trimmed(verdict.core)).map(not);
      if (core.length === 0) return undefined;
      unrelaxed.push({ core, weight: this.pay(core) });
    }
    return undefined;
  }

  private assumptions(): Lit[] {
    return [...this.residual]
      .filter(([, weight]) => weight >= this.stratum)
      .map(([lit]) => not(lit));
  }

  /** Admits the next weights, down to half the heaviest that was left free. */
  private descend(): void {
    let heaviest = 0;
    for (const weight of this.residual.values()) {
      if (weight < this.stratum) heaviest = Math.max(heaviest, weight);
    }
    this.stratum = Math.floor(heaviest / 2) + 1;
  }

  private async trimmed(core: readonly Lit[]): Promise<readonly Lit[]> {
    let smallest = core;
    for (let round = 0; round < TRIM_ROUNDS && smallest.length > 1; round++) {
      const verdict = await this.live.solve(smallest.toReversed());
      if (verdict.satisfiable || verdict.core.length === smallest.length) break;
      smallest = verdict.core;
    }
    return smallest;
  }

  /** Moves the core's least weight from each of its literals into the lower bound. */
  private pay(core: readonly Lit[]): number {
    const weight = core.reduce(
      (least, lit) => Math.min(least, this.residual.get(lit) ?? 0),
      Infinity,
    );
    for (const lit of core) this.charge(lit, -weight);
    this.lowerBound += weight;
    this.onBound(this.lowerBound);
    return weight;
  }

  /** One true member is paid for; each further one costs `weight` again. */
  private relax(core: readonly Lit[], weight: number): void {
    for (const lit of core) {
      const counter = this.counters.get(lit);
      if (counter) this.chargeBeyond(counter.totalizer, counter.bound + 1, weight);
    }
    this.live.formula.add(core);
    this.chargeBeyond(new Totalizer(this.live.formula, core), 1, weight);
  }

  private chargeBeyond(totalizer: Totalizer, bound: number, weight: number): void {
    const lit = totalizer.exceeds(bound);
    this.counters.set(lit, { totalizer, bound });
    this.charge(lit, weight);
  }

  private charge(lit: Lit, weight: number): void {
    const total = (this.residual.get(lit) ?? 0) + weight;
    if (total === 0 || lit === FALSE) this.residual.delete(lit);
    else this.residual.set(lit, total);
  }
}
