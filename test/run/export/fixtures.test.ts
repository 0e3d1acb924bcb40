import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { ROOT, runCli } from "../../support/cli.js";

const FOLDER = join(ROOT, "test/fixtures/decoding-v1");

/** Each formula is about the same five rows, with a number, a category and a missing value. */
const EXPECTED = {
  "alos.wcnf": { status: "optimal", cost: 2 },
  "avellaneda.wcnf": { status: "optimal", cost: 2 },
  "bessiere.wcnf": { status: "optimal", cost: 2 },
  "boxes.wcnf": { status: "optimal", boxes: 1 },
  "hu.wcnf": { status: "optimal", cost: 1 },
  "narodytska.cnf": { status: "optimal", cost: 2 },
  "ordered-costs.wcnf": { status: "optimal", cost: 1.5 },
  "ordered.wcnf": { status: "optimal", cost: 2 },
  "rule-list.wcnf": { status: "optimal", rules: 2 },
  "schidler.wcnf": { status: "optimal", cost: 2 },
  "shati.wcnf": { status: "optimal", cost: 1 },
};

it.each(readdirSync(FOLDER).filter((name) => name.endsWith("cnf")))(
  "decodes %s of version 1",
  (name) => {
    const result = runCli(["decode", name, `${name}.answer`, "--json"], { cwd: FOLDER });
    expect(result.json()).toMatchObject(EXPECTED[name]);
  },
);
