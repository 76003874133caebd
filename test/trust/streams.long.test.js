import { mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { survey } from "../fuzz/survey.js";
import { readFrame } from "../support/frame-reader.js";
import { GIB, MIB, runCapped } from "./capped.js";

const folder = mkdtempSync(join(tmpdir(), "zestd-long-"));
const path = join(folder, "stream.zst");
afterAll(() => rmSync(folder, { recursive: true }));

describe("a stream of more than 4 GiB", () => {
  const SIZE = 4 * GIB + 64 * MIB;
  const run = (name, options = {}) =>
    runCapped({ memory: 512 * MIB, seconds: 600 }, "long-streams", name, path, "wrappingPiece", SIZE / MIB, options);

  function expectFlat({ early, late, peak }) {
    expect(late).toBeLessThanOrEqual(early);
    expect(peak).toBeLessThan(256 * MIB);
  }

  test.each([
    ["one hash table", { strategy: "fast", pledgedSize: SIZE }],
    ["two hash tables", { strategy: "dfast" }],
    ["hash chains", { strategy: "lazy", useRowMatchFinder: false }],
    ["rows", { strategy: "lazy2", useRowMatchFinder: true }],
    ["a tree", { level: 13 }],
    ["the optimal parser", { level: 19, windowLog: 20 }],
    ["long-distance matching", { level: 1, longDistance: true, windowLog: 24 }],
  ])("goes through %s in flat memory, and zstd decodes it", async (_, options) => {
    expectFlat(await run("encode", { checksum: true, ...options }));
    await run("zstdDecode");
    const frame = readFileSync(path);
    expect(frame.length, "matches are still found").toBeLessThan(SIZE / 100);
    expect(readFrame(frame.subarray(0, 200_000))).toMatchObject({
      contentSize: options.pledgedSize,
      hasChecksum: true,
    });
    expect(survey(frame).brokenRule, "no offset is 0 or beyond the window").toBeUndefined();
  });

  test("that zstd wrote, with its size and checksum, is decoded in flat memory", async () => {
    await run("zstdEncode", ["-3", `--stream-size=${SIZE}`]);
    expect(readFrame(readFileSync(path))).toMatchObject({ contentSize: SIZE, hasChecksum: true });
    expectFlat(await run("decode"));
  });
});

describe("a window of 2 GiB", () => {
  // Enough to slide the encoder's window and to wrap the decoder's.
  const COUNT = 3072;
  /** The noise of the first 2 GiB. The rest has half as much again, which matches must remove. */
  const NOISE_SIZE = 32 * MIB;
  const run = (name, options) =>
    runCapped({ memory: 3.5 * GIB, seconds: 600 }, "long-streams", name, path, "farPiece", COUNT, options);

  test("is used to its end by the encoder", async () => {
    await run("encode", { level: 1, windowLog: 31, longDistance: true, checksum: true });
    expect(statSync(path).size).toBeLessThan(NOISE_SIZE + MIB);
    await run("zstdDecode");
  });

  test("is used to its end by the decoder", async () => {
    await run("zstdEncode", ["-1", "--long=31"]);
    expect(statSync(path).size).toBeLessThan(NOISE_SIZE + MIB);
    const { late } = await run("decode", { maxWindowSize: 2 * GIB });
    expect(late).toBeLessThan(2 * GIB + 64 * MIB);
  });
});
