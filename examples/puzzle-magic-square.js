// A magic square, written with logic-solver (npm install logic-solver) and solved by CaDiCaL.
import Logic from "logic-solver";
import { Solver } from "treesat/cnf";

const rows = ["abc", "def", "ghi"].map((row) =>
  [...row].map((name) => Logic.variableBits(name, 4)),
);
const columns = rows.map((_, at) => rows.map((row) => row[at]));
const diagonals = [rows.map((row, at) => row[at]), rows.map((row, at) => row[2 - at])];
const equals = (bits, number) => Logic.equalBits(bits, Logic.constantBits(number));

const solver = new Solver();
for (let number = 1; number <= 9; number++) {
  solver.require(Logic.exactlyOne(rows.flat().map((cell) => equals(cell, number))));
}
for (const line of [...rows, ...columns, ...diagonals]) solver.require(equals(Logic.sum(line), 15));

const { model } = await solver.solve();
for (const row of rows) console.log(row.map((cell) => model.evaluate(cell)).join(" "));

const { status } = await solver.solve({ assumptions: [Logic.not(equals(rows[1][1], 5))] });
console.log(`without 5 in the middle: ${status}`);
