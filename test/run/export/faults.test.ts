import { appendFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { decode, encode, InputError, readDataset } from "../../../src/index.js";
import { instance, runCli, scratchFolder } from "../../support/cli.js";
import { answerTo } from "../../support/dimacs.js";

const weather = await readDataset(instance("weather"));

async function exported(file = "f.wcnf", options = {}) {
  const path = join(scratchFolder(), file);
  const { decodingFile } = await encode(weather, path, options);
  return { path, decodingFile, text: await answerTo(path) };
}

async function expectRefusal(promise, cause) {
  await expect(promise).rejects.toThrow(InputError);
  await expect(promise).rejects.toThrow(cause);
}

describe("decode", () => {
  it("refuses a model that is cut short anywhere", async () => {
    const { path, text } = await exported();
    for (let length = 0; length < text.length - 10; length += 37) {
      await expectRefusal(decode(path, { text: text.slice(0, length) }), "the solver's output");
    }
  });

  it("refuses a wrong model, with the clause's line", async () => {
    const { path, text } = await exported();
    await expectRefusal(decode(path, { text: text.replaceAll(" -", " ") }), /clause on line \d+/);
  });

  it("refuses the answer to another formula", async () => {
    const [ours, other] = [await exported(), await exported("g.wcnf", { objective: "depth" })];
    await expectRefusal(decode(ours.path, { text: other.text }), "another formula");
    await expectRefusal(decode(other.path, { text: ours.text }), "another formula");
  });

  it("refuses false claims", async () => {
    const { path, text } = await exported();
    await expectRefusal(decode(path, { text: "s UNSATISFIABLE\n" }), "holds a tree of cost 4");
    await expectRefusal(decode(path, { text: text.replace("o 4", "o 3") }), "its model costs 4");
  });

  it("proves nothing from an answer that claims nothing", async () => {
    const { path, text } = await exported();
    const unproven = text.replace("OPTIMUM FOUND", "SATISFIABLE");
    expect(await decode(path, { text: unproven })).toMatchObject({ status: "feasible", cost: 4 });
    expect(runCli(["decode", path, "-"], { input: "s UNKNOWN\n" }).status).toBe(4);
  });

  it("refuses a changed formula, and a damaged, newer or missing decoding file", async () => {
    const { path, text, decodingFile } = await exported();
    const sound = readFileSync(decodingFile, "utf8");
    appendFileSync(path, "1 1 0\n");
    await expectRefusal(decode(path, { text }), "not the formula");
    for (const [content, cause] of [
      [sound.replace("sunny", "funny"), "damaged"],
      [sound.slice(0, 500), "not valid JSON"],
      [sound.replace('"version":1', '"version":2'), "upgrade"],
      ["null", "not a decoding file"],
    ]) {
      writeFileSync(decodingFile, content);
      await expectRefusal(decode(path, { text }), cause);
    }
    rmSync(decodingFile);
    await expectRefusal(decode(path, { text }), "no such file");
  });
});

describe("encode", () => {
  it("refuses a huge formula with its size, before writing", async () => {
    const folder = scratchFolder();
    const options = {
      objective: "errors",
      maxDepth: 30,
      encoding: "shati",
      presolve: false,
      maxSplits: 40,
    };
    const path = join(folder, "f.wcnf");
    await expectRefusal(
      encode(await readDataset(instance("balance-scale")), path, options),
      /about [\d,]+ literals \([\d,.]+ GB\)/,
    );
    expect(readdirSync(folder)).toEqual([]);
  });

  it("caps a depth beyond what the data can use", async () => {
    const path = join(scratchFolder(), "f.cnf");
    expect((await encode(weather, path, { maxDepth: 500 })).depth).toBe(8);
    const iris = await readDataset(instance("iris"));
    expect((await encode(iris, path, { maxDepth: 40 })).splits).toBe(7);
  });

  it("shrinks the formula by a short search, unless told not to", async () => {
    const path = join(scratchFolder(), "f.wcnf");
    expect((await encode(weather, path)).splits).toBe(4);
    expect((await encode(weather, path, { presolve: false })).splits).toBeGreaterThan(4);
  });

  it("leaves earlier files as they were when aborted", async () => {
    const folder = scratchFolder({ "f.wcnf": "earlier" });
    const signal = AbortSignal.timeout(100);
    const options = { objective: "errors", maxDepth: 11, presolve: false, signal };
    await expect(
      encode(await readDataset(instance("tic-tac-toe")), join(folder, "f.wcnf"), {
        ...options,
        maxSplits: 40,
      }),
    ).rejects.toThrow();
    expect(readdirSync(folder)).toEqual(["f.wcnf"]);
    expect(readFileSync(join(folder, "f.wcnf"), "utf8")).toBe("earlier");
  });

  it.each([
    ["f.txt", {}, "must end in .cnf or .wcnf"],
    ["f.cnf", { objective: "errors" }, "needs a .wcnf"],
    ["f.cnf", { wcnf: "2022" }, "needs a .wcnf"],
    ["f.wcnf", { encoding: "narodytska" }, "write a .cnf"],
    ["missing/f.cnf", {}, "no such file or folder"],
  ])("refuses %s with %j", (file, options, cause) =>
    expectRefusal(encode(weather, join(scratchFolder(), file), options), cause),
  );
});
