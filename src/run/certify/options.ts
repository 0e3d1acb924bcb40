import type { Dataset } from "../../data/dataset.js";
import type { DataOptions } from "../../data/options.js";
import { type OptionTable, text } from "../../support/option-table.js";
import type { SolveOptions } from "../options.js";
import type { Certifier } from "./certifier.js";

export interface CertificateOptions {
  /** Where to write a proof of the outcome, for `verify`; or `true` to get it as bytes. */
  readonly certificate?: string | true;
  /** @internal How the command read the data, so that `treesat verify` can do the same. */
  readonly readWith?: DataOptions;
}

export const CERTIFICATE_OPTIONS: OptionTable<Pick<CertificateOptions, "certificate">> = {
  certificate: {
    ...text("FILE", "write a proof of the result, for `treesat verify`"),
    expects: "a file's path (or true in the library, for its bytes)",
    accepts: (value) => value === true || (typeof value === "string" && value !== ""),
  },
};

/** Undefined if no certificate is wanted, and then none of its code is loaded. */
export async function certifierFor(
  dataset: Dataset,
  options: SolveOptions & CertificateOptions,
  deadline: number,
): Promise<Certifier | undefined> {
  if (options.certificate === undefined) return undefined;
  const { Certifier } = await import("./certifier.js");
  return Certifier.create(dataset, options, deadline);
}
