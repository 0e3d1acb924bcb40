import fc from "fast-check";
import { keepFlagsInErrors } from "../../src/support/wording.js";

fc.configureGlobal({ seed: Number(process.env.TREESAT_TEST_SEED ?? 1) });

// Tests match messages as the source writes them. edges/wording.test.ts covers the respelling.
keepFlagsInErrors();
