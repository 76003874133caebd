// Exchanges frames with the zstd and pzstd commands.

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { compress, Compressor, decompress, Decompressor, getParameters } from "zestd";
import { concat, edited, mixture, text } from "../support/data.js";
import { pushAll } from "../support/drive.js";
import { hasCommand } from "../support/environment.js";
import { expectBytes } from "../support/expect.js";
import { skippableFrame } from "../support/frame-builder.js";
import { readFrame } from "../support/frame-reader.js";

const folder = mkdtempSync(join(tmpdir(), "zestd-"));
afterAll(() => rmSync(folder, { recursive: true }));

function run(command, input) {
  const [program, ...flags] = command.split(" ");
  return execFileSync(program, ["-q", "-c", ...flags], { input, cwd: folder, maxBuffer: Infinity, stdio: "pipe" });
}

describe.skipIf(!hasCommand("zstd"))("zstd", () => {
  const data = mixture(3 << 20);

  test("reads a run of our frames", () => {
    const frames = [
      compress(data, { checksum: true }),
      skippableFrame(text(9)),
      compress(""),
      pushAll(new Compressor(), data, 99_999),
    ];
    expectBytes(run("zstd -d", concat(frames)), concat([data, data]));
  });

  test.each([
    "--fast=4",
    "-3 -T2 -B1M",
    "-6 --no-check",
    "--long=24",
    "--rsyncable",
    "--target-compressed-block-size=2000",
  ])("writes frames that we read, with %s", (flags) => expectBytes(decompress(run(`zstd ${flags}`, data)), data));

  test.each([-5, ...Array.from({ length: 22 }, (_, index) => index + 1)])(
    "has no smaller a window at level %i",
    (level) => {
      // Small tables leave the window as it is, and save the time to clear them.
      const flags = `--single-thread --ultra ${level < 0 ? `--fast=${-level}` : `-${level}`} --zstd=hlog=10,clog=10`;
      const { windowSize } = readFrame(run(`zstd ${flags}`, new Uint8Array(200_000)));
      expect(2 ** getParameters({ level }).windowLog).toBeLessThanOrEqual(windowSize);
    },
  );

  describe.each([
    [10_000_000, 1],
    [10_000_000, 3],
    [3_000_000, 9],
    [500_000, 19],
  ])("--patch-from, for %i bytes at level %i", (size, level) => {
    test("exchanges deltas of about the same size", () => {
      const prefix = concat([text(size / 5), mixture((size * 4) / 5, level)]);
      const next = edited(prefix, 500);
      writeFileSync(join(folder, "old"), prefix);
      writeFileSync(join(folder, "new"), next);

      const theirs = run(`zstd -${level} --patch-from=old new`);
      expectBytes(decompress(theirs, { prefix }), next);
      const ours = compress(next, { level, prefix, checksum: true });
      expect(ours.length).toBeLessThan(theirs.length * 1.25);
      expectBytes(run("zstd -d --patch-from=old", ours), next);
      if (level > 3) return;
      const streamed = pushAll(new Compressor({ level, prefix }), next, 1 << 16);
      expectBytes(run("zstd -d --patch-from=old", streamed), next);
    });
  });
});

test.skipIf(!hasCommand("pzstd"))("pzstd's frames, each after a skippable one, all decode", () => {
  const data = concat(Array(6).fill(mixture(1 << 20)));
  const frames = run("pzstd -1 -p 2", data);
  expectBytes(decompress(frames), data);
  expectBytes(pushAll(new Decompressor(), frames, 65_537), data);
});
