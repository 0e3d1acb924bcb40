export { needsFiles as builtPath } from "./unavailable.js";
