// Queens that do not attack each other: count the ways, then place them on the cheapest squares.
import { atMostOne, exactlyOne, not, Solver } from "treesat/cnf";

const SIZE = 8;
const lines = Array.from({ length: SIZE }, (_, at) => at);
const squares = lines.flatMap((row) => lines.map((column) => [row, column]));

const solver = new Solver();
const queen = solver.grid("queen", SIZE, SIZE);
const queensWhere = (isOn) => squares.filter(isOn).map((square) => queen.at(...square));

solver.family("one in each row and column");
for (const line of lines) {
  exactlyOne(solver, queen.row(line));
  exactlyOne(
    solver,
    queensWhere(([, column]) => column === line),
  );
}
solver.family("at most one on each diagonal");
for (let offset = 1 - SIZE; offset < SIZE; offset++) {
  atMostOne(
    solver,
    queensWhere(([row, column]) => row - column === offset),
  );
  atMostOne(
    solver,
    queensWhere(([row, column]) => row + column === SIZE - 1 + offset),
  );
}

let count = 0;
for await (const _ of solver.models()) count++;
console.log(`${count} solutions`);

// Assumptions hold for one call. The core says which of them clash.
const assumptions = [queen.at(0, 0), queen.at(1, 4), queen.at(2, 7), queen.at(3, 1)];
const { core } = await solver.solve({ assumptions, minimalCore: true });
console.log(`no solution has ${core.map((lit) => solver.nameOf(lit)).join(" and ")}`);

for (const [row, column] of squares) solver.soft([not(queen.at(row, column))], row * column ** 2);
const { model, cost } = await solver.minimise();
console.log(`cheapest, at ${cost}:`);
for (const row of lines) {
  console.log(lines.map((column) => (model.get("queen", row, column) ? "Q" : ".")).join(" "));
}
