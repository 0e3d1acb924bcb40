import type { Command } from "commander";
import { listSolvers, type SolverInfo } from "../../sat/solvers/external/listing.js";
import { print } from "../terminal.js";

export function configure(command: Command): void {
  command.option("--json", "print a JSON array").action(async (flags: { json?: boolean }) => {
    const solvers = await listSolvers();
    print(flags.json ? JSON.stringify(solvers) : solvers.map(lineFor).join("\n"));
  });
}

function lineFor({ name, kind, embedded, path, version }: SolverInfo): string {
  const place = embedded ? "embedded" : (path ?? "not installed");
  return `${name.padEnd(16)}${kind.padEnd(8)}${(version ?? "-").padEnd(13)} ${place}`;
}
