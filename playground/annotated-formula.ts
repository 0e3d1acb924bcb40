/** An annotated DIMACS or WCNF text, indexed by the family of each clause. */
export class AnnotatedFormula {
  /** By a family's heading, where each of its clauses starts in the text. */
  readonly families = new Map<string, number[]>();
  private readonly names: string[] = [];
  /** The weight that marks a hard clause. Absent in DIMACS, which has no weights. */
  private top?: string;

  constructor(private readonly text: string) {
    let family = "";
    for (let start = 0; start < text.length; start = this.endOf(start) + 1) {
      if (text[start] === "c") {
        const [, kind, first, ...rest] = this.lineAt(start).split(" ");
        if (kind === "var") this.names[Number(first)] = rest.join(" ");
        if (kind === "family") family = [first, ...rest].join(" ");
      } else if (text[start] === "p") this.top = this.lineAt(start).split(" ")[4];
      else {
        const starts = this.families.get(family) ?? [];
        this.families.set(family, starts);
        starts.push(start);
      }
    }
  }

  lineAt(start: number): string {
    return this.text.slice(start, this.endOf(start));
  }

  /** The clause with its variables' names in place of their numbers. */
  spelledAt(start: number): string {
    const words = this.lineAt(start).trim().split(" ").slice(0, -1);
    const weight = this.top === undefined ? undefined : words.shift();
    const literals = words
      .map(Number)
      .map((lit) => (lit < 0 ? "¬" : "") + (this.names[Math.abs(lit)] ?? Math.abs(lit)));
    return (
      (literals.join(" ∨ ") || "false") + (weight === this.top ? "" : `   [soft, weight ${weight}]`)
    );
  }

  private endOf(start: number): number {
    const end = this.text.indexOf("\n", start);
    return end < 0 ? this.text.length : end;
  }
}
