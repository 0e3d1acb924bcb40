import type { Command } from "commander";
import { warmWorker } from "../../host/threads/pool.js";
import { WCNF_OPTIONS } from "../../methods/models/lists/options.js";
import { LIMIT_OPTIONS } from "../../methods/models/options.js";
import { encodeRuleList, fitRuleList } from "../../methods/models/rules/fit.js";
import { RULE_ENGINE_OPTIONS, RULE_PROBLEM_OPTIONS } from "../../methods/models/rules/options.js";
import { RULES_JOB } from "../../methods/models/rules/problem.js";
import { pickOptions } from "../../support/option-table.js";
import { addDataArgument, readData } from "../data.js";
import { addExportFlags, addModelOutput, type ExportFlags, fitOrEncode } from "../model-outcome.js";
import { addOptions } from "../options.js";

export function configure(command: Command): void {
  addOptions(command, "Problem", RULE_PROBLEM_OPTIONS);
  addOptions(command, "Run", { ...RULE_ENGINE_OPTIONS, ...LIMIT_OPTIONS });
  addModelOutput(addDataArgument(addExportFlags(command))).action(
    async (path: string, flags: ExportFlags) => {
      warmWorker(RULES_JOB);
      const dataset = await readData(path, flags);
      const options = {
        ...pickOptions(RULE_PROBLEM_OPTIONS, flags),
        ...pickOptions(LIMIT_OPTIONS, flags),
      };
      await fitOrEncode(
        flags,
        Object.keys(RULE_ENGINE_OPTIONS),
        (hooks) =>
          fitRuleList(dataset, {
            ...options,
            ...pickOptions(RULE_ENGINE_OPTIONS, flags),
            ...hooks,
          }),
        (file, hooks) =>
          encodeRuleList(dataset, file, {
            ...options,
            ...pickOptions(WCNF_OPTIONS, flags),
            ...hooks,
          }),
      );
    },
  );
}
