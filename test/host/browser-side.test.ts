import { existsSync, readdirSync, readFileSync } from "node:fs";
import { posix, win32 } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { isPackage } from "../../scripts/bundle-shared.js";
import * as browserBytes from "../../src/host/browser/bytes.js";
import * as browserGzip from "../../src/host/browser/gzip.js";
import * as nodeBytes from "../../src/host/bytes.js";
import * as nodeGzip from "../../src/host/gzip.js";

const twins = readdirSync("src/host/browser", { recursive: true })
  .map((file) => file.replaceAll("\\", "/"))
  .filter((file) => file.endsWith(".ts") && existsSync(`src/host/${file}`))
  .map((file) => file.replace(/ts$/, "js"));

describe("the browser side of host", () => {
  it("is what package.json gives to bundlers", () => {
    const pairs = twins.map((file) => [
      `./dist/src/host/${file}`,
      `./dist/src/host/browser/${file}`,
    ]);
    expect(JSON.parse(readFileSync("package.json")).browser).toEqual(Object.fromEntries(pairs));
  });

  it.each(twins)("has the same names in %s as Node's side", async (file) => {
    const namesIn = async (folder) =>
      Object.keys(await import(/* @vite-ignore */ `../../dist/src/${folder}/${file}`));
    expect(await namesIn("host/browser")).toEqual(await namesIn("host"));
  });

  it("treats bytes as Node's side does", () => {
    const text = fc.string({ unit: "binary" }).map((each) => new TextEncoder().encode(each));
    fc.assert(
      fc.property(fc.oneof(text, fc.uint8Array()), (bytes) => {
        const resultsOf = ({ isAscii, isUtf8, createHash, fromBase64 }) => [
          isAscii(bytes),
          isUtf8(bytes),
          createHash("sha256").update(bytes).update("é").digest("hex"),
          [...fromBase64(Buffer.from(bytes).toString("base64"))],
        ];
        expect(resultsOf(browserBytes)).toEqual(resultsOf(nodeBytes));
      }),
    );
  });

  it.each([
    ["the browser", browserGzip, nodeGzip],
    ["Node", nodeGzip, browserGzip],
  ])("unpacks in %s what the other packs, and refuses a cut file", async (_, reader, writer) => {
    const unpack = async (pieces) => {
      const unpacked = [];
      for await (const piece of reader.gunzipPieces(pieces)) unpacked.push(piece);
      return Buffer.concat(unpacked).toString();
    };
    const texts = ["first,", "second,".repeat(50_000)];
    const members = texts.map((text) => writer.gzip(Buffer.from(text)));
    expect(await unpack(members)).toBe(texts.join(""));
    await expect(unpack([members[1].subarray(0, 100)])).rejects.toThrow();
  });
});

it("tells a package from a path on any system", () => {
  const paths = ["c:\\code\\dist\\job.js", "C:\\code\\job.js", "d:/code/job.js", "./job.js"];
  expect(paths.filter((id) => isPackage(id, win32))).toEqual([]);
  expect(isPackage("/code/job.js", posix)).toBe(false);
  for (const id of ["commander", "@noble/hashes/sha2.js", "node:fs"]) {
    expect([isPackage(id, win32), isPackage(id, posix)]).toEqual([true, true]);
  }
});
