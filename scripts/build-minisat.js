// Translates the asm.js MiniSat of `logic-solver` to dist/kernels/minisat.wasm. V8 compiles all of
// an asm.js module before it runs any, which takes longer than most small proofs; WebAssembly
// starts at once, needs no bounds checks, and its heap can grow.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { isFresh } from "./freshness.js";

const OUTPUT = "dist/kernels/minisat.wasm";
const EXPORTS = [
  "_malloc",
  "_createTheSolver",
  "_ensureVar",
  "_addClause",
  "_getSolution",
  "_getConflictClause",
  "_getConflictClauseSize",
];
const CREDIT =
  "MiniSat: Copyright (c) 2003-2006 Niklas Eén, 2007-2010 Niklas Sörensson. MIT licence.";
const PAGE_BYTES = 65536;

const require = createRequire(import.meta.url);
const original = require.resolve("logic-solver/minisat.js");

/** What Emscripten's JavaScript runtime did for the solver. */
const runtime = (pages) => `
  (import "env" "pow" (func $pow (param f64 f64) (result f64)))
  (import "env" "memory" (memory ${pages}))
  (global $break (export "heapEnd") (mut i32) (i32.const ${pages * PAGE_BYTES}))
  (global $heapFull (export "heapFull") (mut i32) (i32.const 0))
  (func $_sbrk (param $bytes i32) (result i32) (local $missing i32)
    (global.set $break (i32.add (global.get $break) (local.get $bytes)))
    (local.set $missing (i32.sub
      (i32.shr_u (i32.add (global.get $break) (i32.const ${PAGE_BYTES - 1})) (i32.const 16))
      (memory.size)))
    (if (i32.gt_s (local.get $missing) (i32.const 0)) (then
      (if (i32.lt_s (memory.grow (local.get $missing)) (i32.const 0)) (then
        (global.set $heapFull (i32.const 1))
        (unreachable)))))
    (i32.sub (global.get $break) (local.get $bytes)))
  (func $_emscripten_memcpy_big (param $to i32) (param $from i32) (param $bytes i32) (result i32)
    (memory.copy (local.get $to) (local.get $from) (local.get $bytes))
    (local.get $to))`;

// The package offers one assumption, no budget and no statistics, though its MiniSat has them all.
// These places and minified names are those of logic-solver 2.0.1, to which package.json is pinned.
const SOLVER = "(i32.load (i32.const 3856))";
const FIELDS = {
  decisions: 168,
  propagations: 184,
  conflicts: 192,
  assumptions: 304,
  budgets: 664,
};
const INNER = { copyVector: "ld", solve: "Bc" };

const counter = (name) => `
  (func (export "${name}") (result f64)
    (f64.convert_i64_s (i64.load offset=${FIELDS[name]} ${SOLVER})))`;

/** MiniSat's `solveLimited`. The answer, one byte, takes the place of the vector. */
const extensions = `
  ${["conflicts", "decisions", "propagations"].map(counter).join("")}
  (func (export "solveLimited") (param $vector i32) (param $conflicts f64) (result i32)
    (i64.store offset=${FIELDS.budgets} ${SOLVER} (select
      (i64.const -1)
      (i64.add
        (i64.load offset=${FIELDS.conflicts} ${SOLVER})
        (i64.trunc_sat_f64_s (local.get $conflicts)))
      (f64.lt (local.get $conflicts) (f64.const 0))))
    (i64.store offset=${FIELDS.budgets + 8} ${SOLVER} (i64.const -1))
    (call $${INNER.copyVector} (local.get $vector) (i32.add ${SOLVER} (i32.const ${FIELDS.assumptions})))
    (call $${INNER.solve} (local.get $vector) ${SOLVER} (i32.const 1) (i32.const 0))
    (i32.load8_u (local.get $vector)))`;

/** The blocks of the heap that are not all zero, as data segments. */
function dataSegments(heap) {
  const segments = [];
  for (let start = 0; start < heap.length; start += 256) {
    const block = Buffer.from(heap.subarray(start, start + 256));
    if (block.every((byte) => byte === 0)) continue;
    segments.push(`(data (i32.const ${start}) "${block.toString("hex").replace(/../g, "\\$&")}")`);
  }
  return segments.join("\n");
}

if (!isFresh(OUTPUT, [original, "scripts/build-minisat.js", "scripts/asm-to-wasm"])) {
  const { AsmModule } = await import("./asm-to-wasm/module.js");
  const { default: binaryen } = await import("binaryen");

  // The heap is taken after start-up and a first allocation, so neither has to be translated.
  const started = require(original)();
  started._free(started._malloc(8));
  const env = started.asmLibraryArg;
  const pages = Math.ceil(env._sbrk(0) / PAGE_BYTES);
  const [, source] = /EMSCRIPTEN_START_ASM\s+var asm=([\s\S]*)\/\/ EMSCRIPTEN_END_ASM/.exec(
    readFileSync(original, "utf8"),
  );
  const asm = new AsmModule(source, env, ["pow", "_sbrk", "_emscripten_memcpy_big"]);
  const data = dataSegments(started.HEAPU8.subarray(0, pages * PAGE_BYTES));

  for (const name of Object.values(INNER)) asm.reached.add(name);
  const fields = [runtime(pages), asm.fields(EXPORTS), extensions, data];
  const module = binaryen.parseText(`(module ${fields.join("\n")})`);
  const { BulkMemory, BulkMemoryOpt, MutableGlobals, NontrappingFPToInt, SignExt } =
    binaryen.Features;
  module.setFeatures(BulkMemory | BulkMemoryOpt | MutableGlobals | NontrappingFPToInt | SignExt);
  if (!module.validate()) throw new Error("the translation of MiniSat is not valid WebAssembly");
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  // V8 optimises a function between calls, so the search loop must stay a function of its own.
  binaryen.setOneCallerInlineMaxSize(100);
  module.optimize();
  mkdirSync("dist/kernels", { recursive: true });
  writeFileSync(OUTPUT, module.emitBinary());
  const licence = readFileSync(require.resolve("logic-solver/LICENSE"), "utf8");
  writeFileSync("dist/kernels/minisat.LICENSE", `${CREDIT}\n\n${licence}`);
}
