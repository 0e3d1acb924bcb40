// The entry point of a thread that reads its jobs from the installed files.
import { builtPath } from "../built.js";
import { importFile } from "../files.js";
import { serve } from "./serve.js";

serve(async (module) => importFile(builtPath(module)));
