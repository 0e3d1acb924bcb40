import { builtPath } from "../../host/built.js";
import { readFileSync } from "../../host/files.js";
import * as os from "../../host/machine.js";
import { dirname, resolve } from "../../host/paths.js";
import { thisProcess } from "../../host/processes.js";
import { packageVersion } from "../../host/version.js";
import type { RunRecord } from "../record.js";

/** The script of the `treesat` command. */
export const commandPath = (): string =>
  resolve(dirname(builtPath("src/index.js")), "../../bin/treesat.js");

/** Host and user names are left out, since result files get published. */
export function describeEnvironment(jobs: number): Pick<RunRecord, "versions" | "machine"> {
  return {
    versions: { treesat: packageVersion(), node: thisProcess.versions.node },
    machine: {
      processor: os.cpus()[0]?.model.trim() ?? "unknown",
      cores: os.availableParallelism(),
      megabytes: Math.round(os.totalmem() / 2 ** 20),
      system: `${os.type()} ${os.arch()}`,
      jobs,
    },
  };
}

/** The peak resident memory of a live process, where the system has /proc. */
export function peakMegabytesOf(pid: number | undefined): number | undefined {
  try {
    const [, kilobytes] = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8")) ?? [];
    return kilobytes ? Math.round(Number(kilobytes) / 102.4) / 10 : undefined;
  } catch {
    return undefined;
  }
}
