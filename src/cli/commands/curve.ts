import type { Command } from "commander";
import { assertWritable, writeFileAtomically } from "../../host/atomic-file.js";
import { CURVE_PROBLEM_OPTIONS, CURVE_RUN_OPTIONS, curve } from "../../methods/curve/curve.js";
import { curveSvg } from "../../methods/curve/svg.js";
import { curveText } from "../../methods/curve/text.js";
import { pickOptions } from "../../support/option-table.js";
import { addDataArgument, readData } from "../data.js";
import { addOptions } from "../options.js";
import { exitCodeOf, interruptible, print } from "../terminal.js";

export function configure(command: Command): void {
  addOptions(command, "Problem", CURVE_PROBLEM_OPTIONS);
  addOptions(command, "Run", CURVE_RUN_OPTIONS);
  addDataArgument(command)
    .option("--plot <FILE.svg>", "also draw the curve")
    .option("--json", "print one JSON object, with each point's tree")
    .action(async (path: string, flags: { plot?: string; json?: boolean }) => {
      if (flags.plot !== undefined) assertWritable(flags.plot);
      const dataset = await readData(path, flags);
      const problem = pickOptions(CURVE_PROBLEM_OPTIONS, flags);
      const limits = pickOptions(CURVE_RUN_OPTIONS, flags);
      const result = await interruptible((signal) =>
        curve(dataset, { ...problem, ...limits, signal }),
      );
      print(flags.json ? JSON.stringify(result) : curveText(result));
      if (flags.plot !== undefined && result.points.length > 0) {
        writeFileAtomically(flags.plot, await curveSvg(result));
      }
      process.exitCode = exitCodeOf(result);
    });
}
