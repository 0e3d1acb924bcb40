import { expect, it } from "vitest";
import { countersIn } from "../../../src/sat/solvers/counters.js";
import { launchOf, placesOf } from "../../../src/sat/solvers/external/command.js";

const WINDOWS = { PATH: 'C:\\bin;"D:\\my tools"', PATHEXT: ".EXE;.CMD" };

it("looks for a program on Windows under each extension of PATHEXT, and under no other", () => {
  expect(placesOf("kissat", "win32", WINDOWS)).toEqual([
    "C:\\bin\\kissat.exe",
    "C:\\bin\\kissat.cmd",
    "D:\\my tools\\kissat.exe",
    "D:\\my tools\\kissat.cmd",
  ]);
  expect(placesOf("E:\\x\\run.CMD", "win32", WINDOWS)).toEqual(["E:\\x\\run.CMD"]);
  expect(placesOf("rc2.py", "linux", { PATH: "/a::/b" })).toEqual(["/a/rc2.py", "/b/rc2.py"]);
});

it("runs a batch file through the command interpreter, with nothing for it to expand", () => {
  const [, args] = launchOf("C:\\my tools\\run.cmd", ["a & b", "C:\\out\\"], "win32");
  expect(args.at(-1)).toBe('""C:\\my tools\\run.cmd" "a & b" "C:\\out\\\\""');
  expect(() => launchOf("run.bat", ["%PATH%"], "win32")).toThrow("batch file");
  expect(launchOf("run.exe", ["%PATH%"], "win32")).toEqual(["run.exe", ["%PATH%"], {}]);
});

it.each([
  ["c conflicts:   956   0.00  per second\nc   conflicts: 3 per warmup\n", { conflicts: 956 }],
  [
    "conflicts   : 12  (inf /sec)\ndecisions   : 30  (0.00 % random)\n",
    { conflicts: 12, decisions: 30 },
  ],
  ["c Choices     : 7       \nc Conflicts   : 4  (Analyzed: 3)\n", { decisions: 7, conflicts: 4 }],
  ["c propagations : 12K (5 props/s)\nc decisions : 1.5 M\nc conflicts : 3 K\n", {}],
])("reads only exact counters from %j", (text, counters) => {
  expect(countersIn(text)).toEqual(counters);
});
