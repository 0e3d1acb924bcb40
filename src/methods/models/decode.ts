import { type Exchange, readExchange } from "../../run/export/exchange.js";
import { INPUT } from "../../sat/cnf/input.js";
import { checkArgument, PATH } from "../../support/arguments.js";
import { InputError } from "../../support/errors.js";
import { type BoxFigures, prepareBoxes } from "./boxes/problem.js";
import { decodeList, type ListDetails } from "./lists/export.js";
import { prepareRules, type RuleFigures } from "./rules/problem.js";
import type { ModelOutcome } from "./run.js";

export type DecodedModel = ModelOutcome<RuleFigures> | ModelOutcome<BoxFigures>;

/** Re-scores a checked answer's rule list or boxes on the data. */
export async function decodeModel(exchange: Exchange): Promise<DecodedModel> {
  const { subject, dataset } = exchange;
  const { options, features } = exchange.details as ListDetails;
  if (subject === "boxes") return decodeList(prepareBoxes(dataset, options, features), exchange);
  if (subject === "rule-list")
    return decodeList(prepareRules(dataset, options, features), exchange);
  throw new InputError(`the formula describes a ${subject}, not a rule list or boxes`);
}

/** Checks a solver's answer against the formula at `path`. `output` is a path, or `{ text }`. */
export async function decodeAnswer(
  path: string,
  output: string | { readonly text: string },
): Promise<DecodedModel> {
  checkArgument("decodeAnswer", "path", path, PATH);
  checkArgument("decodeAnswer", "output", output, INPUT);
  return decodeModel(await readExchange(path, output));
}
