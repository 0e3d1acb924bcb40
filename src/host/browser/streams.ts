import { InputError } from "../../support/errors.js";

function refuse(): never {
  throw new InputError("a browser has no standard input or output; work with text or bytes");
}

export { refuse as standardInput, refuse as standardOutput };
