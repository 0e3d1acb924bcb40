export type { Encoder, Encoding, Question } from "../encodings/encoding.js";
export { answersOf, type BinaryTest, binaryTests } from "../encodings/parts/binary-tests.js";
export { type EncodingName, listEncodings } from "../encodings/registry.js";
export {
  type Conformance,
  type ConformanceOptions,
  checkEncoding,
} from "./compare/conformance/check.js";
export type { Instance } from "./problem/instance.js";
export type { RankTree } from "./problem/rank-tree.js";
