import type { Command } from "commander";
import { encodeBoxes, fitBoxes } from "../../methods/models/boxes/fit.js";
import { BOX_PROBLEM_OPTIONS } from "../../methods/models/boxes/options.js";
import { SOLVER_OPTIONS, WCNF_OPTIONS } from "../../methods/models/lists/options.js";
import { LIMIT_OPTIONS } from "../../methods/models/options.js";
import { pickOptions } from "../../support/option-table.js";
import { addDataArgument, readData } from "../data.js";
import { addExportFlags, addModelOutput, type ExportFlags, fitOrEncode } from "../model-outcome.js";
import { addOptions } from "../options.js";

export function configure(command: Command): void {
  addOptions(command, "Problem", BOX_PROBLEM_OPTIONS);
  addOptions(command, "Run", { ...SOLVER_OPTIONS, ...LIMIT_OPTIONS });
  addModelOutput(addDataArgument(addExportFlags(command))).action(
    async (path: string, flags: ExportFlags) => {
      const dataset = await readData(path, flags);
      const options = {
        ...pickOptions(BOX_PROBLEM_OPTIONS, flags),
        ...pickOptions(LIMIT_OPTIONS, flags),
      };
      await fitOrEncode(
        flags,
        Object.keys(SOLVER_OPTIONS),
        (hooks) =>
          fitBoxes(dataset, { ...options, ...pickOptions(SOLVER_OPTIONS, flags), ...hooks }),
        (file, hooks) =>
          encodeBoxes(dataset, file, { ...options, ...pickOptions(WCNF_OPTIONS, flags), ...hooks }),
      );
    },
  );
}
