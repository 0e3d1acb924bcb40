// Writes the results of paper-*.json into the tables of docs/papers.md. A column's heading names a
// contestant, perhaps with an objective, and a row starts with a data set or a coding.
// Usage: node benchmarks/paper-tables.js BESSIERE.jsonl AVELLANEDA.jsonl ALOS.jsonl
import { readFileSync, writeFileSync } from "node:fs";
import { readResults } from "treesat/compare";

const PAGE = new URL("../docs/papers.md", import.meta.url);

function oneRun({ status, reason, problem, depth, splits, seconds }) {
  if (splits === undefined) return reason === "input" ? "too large" : "no tree";
  const figure = problem.objective === "depth" ? depth : 2 * splits + 1;
  return status === "optimal" ? `${figure} in ${Number(seconds.toPrecision(2))} s` : `≤ ${figure}`;
}

function manyRuns(runs) {
  const solved = runs.filter(({ status }) => status === "optimal");
  const charged = runs.map((run) => (solved.includes(run) ? run.seconds : 10 * run.timeLimit));
  const par10 = charged.reduce((total, seconds) => total + seconds) / runs.length;
  return `${solved.length} of ${runs.length}, ${par10.toFixed(1)} s`;
}

function filled(table, records) {
  const [headings, rule, ...rows] = table.split("\n");
  const cellsOf = (line) =>
    line
      .split("|")
      .slice(1, -1)
      .map((cell) => cell.trim());
  const lines = rows.map(cellsOf).map((cells) =>
    cellsOf(headings).map((heading, at) => {
      const [name, objective] = heading.split(", ");
      const runs = records.filter(
        ({ contestant, dataset, problem }) =>
          contestant === name &&
          [dataset, problem.coding].includes(cells[0]) &&
          (objective ?? problem.objective) === problem.objective,
      );
      if (runs.length === 0) return cells[at];
      return runs.length === 1 ? oneRun(runs[0]) : manyRuns(runs);
    }),
  );
  return [headings, rule, ...lines.map((cells) => `| ${cells.join(" | ")} |`)].join("\n");
}

const results = await Promise.all(process.argv.slice(2).map((path) => readResults([path])));
const page = readFileSync(PAGE, "utf8");
writeFileSync(
  PAGE,
  page.replace(/^\|.*(\n\|.*)+/gm, (table) => filled(table, results.shift() ?? [])),
);
