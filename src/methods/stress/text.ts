import { counted } from "../../data/cells.js";
import { columnsText, plain } from "../../tree/wording.js";
import type { StressResult } from "./stress.js";

const MOST_SHOWN = 10;

export function stressText(result: StressResult): string {
  const { rows, errors, worstErrors, budget, spent, shifts } = result;
  const share = (count: number): string => `${((100 * count) / Math.max(1, rows)).toFixed(1)}%`;
  const summary =
    `worst case: ${counted(worstErrors, "error")} in ${counted(rows, "row")} (${share(worstErrors)}), ` +
    `against ${errors} (${share(errors)}) with no shift; spent ${spent} of ${budget}\n`;
  if (shifts.length === 0) return summary;
  const lines = shifts.slice(0, MOST_SHOWN).map(({ line, label, predicted, changes, cost }) => {
    const moves = changes.map(
      ({ column, from, to }) => `${plain(column)}: ${plain(String(from))} -> ${plain(String(to))}`,
    );
    return [String(line), plain(label), plain(predicted), moves.join(", "), String(cost)];
  });
  const hidden = shifts.length - lines.length;
  const more = hidden > 0 ? `and ${counted(hidden, "more row")}; --json lists all\n` : "";
  const table = columnsText([["line", "label", "predicted", "shift", "cost"], ...lines], 4);
  return `${table}${more}\n${summary}`;
}
