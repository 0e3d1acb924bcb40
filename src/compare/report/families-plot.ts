import * as Plot from "@observablehq/plot";
import { sum } from "../../support/numbers.js";
import { type Breakdown, familyLabel, SIZE_MEASURES } from "./families.js";
import { draw, type Pens, shortened } from "./plots.js";
import { whole } from "./tables.js";
import { visible } from "./text-formats.js";

const ROW = 22;
const MARGINS = { marginTop: 24, marginBottom: 4, marginLeft: 470, marginRight: 4 };
/** A longer bar has its figure inside. */
const LONGEST_WITH_FIGURE_BESIDE = 0.5;

/** A bar for each family's share of the variables, of the clauses and of the literals. */
export function familiesPlot({ contestant, families }: Breakdown, pens: Pens): string {
  const totals = SIZE_MEASURES.map((measure) => sum(families.map((family) => family[measure])));
  const bars = SIZE_MEASURES.flatMap((measure, column) =>
    families.map((family, row) => {
      const share = family[measure] / (totals[column] || 1);
      const text = whole(family[measure]);
      const title = `${familyLabel(family)}: ${text} ${measure}, ${(100 * share).toFixed(1)}%`;
      return { column, row, share, text, title: visible(title) };
    }),
  );
  const place = { fx: "column", y: "row", x: "share" };
  const figures = (isInside: boolean, options: Plot.TextOptions): Plot.Text =>
    Plot.text(
      bars.filter(({ share }) => share > 0 && share > LONGEST_WITH_FIGURE_BESIDE === isInside),
      { ...place, text: "text", fontSize: 11, ...options },
    );
  const shortLabel = (row: number): string =>
    visible(familyLabel({ ...families[row], name: shortened(families[row].name, 64) }));
  return draw("clause families", {
    ...MARGINS,
    width: 1120,
    height: MARGINS.marginTop + ROW * families.length + MARGINS.marginBottom,
    x: { domain: [0, 1], axis: null },
    y: { type: "band", label: null, tickSize: 0, padding: 0.2, tickFormat: shortLabel },
    fx: {
      axis: "top",
      label: null,
      padding: 0.05,
      tickFormat: (column: number) => `${whole(totals[column])} ${SIZE_MEASURES[column]}`,
    },
    marks: [
      Plot.barX(bars, { ...place, x: 1, fillOpacity: 0.1, title: "title" }),
      Plot.barX(bars, { ...place, fill: pens(contestant).stroke, title: "title" }),
      figures(false, { textAnchor: "start", dx: 4 }),
      figures(true, { textAnchor: "end", dx: -4, fill: "white" }),
    ],
  });
}
