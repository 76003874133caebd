// What surrounds the blocks: headers, checksums, runs of frames, and input that is not a whole frame.

import { describe, expect, test } from "vitest";
import * as zestd from "zestd";
import { concat, noise, text } from "../support/data.js";
import { decodingWays, processDecompressor } from "../support/drive.js";
import { expectBytes, expectCode, expectRejection } from "../support/expect.js";
import { fixture } from "../support/fixtures.js";
import { FrameBuilder, skippableFrame } from "../support/frame-builder.js";
import { libzstdCompress } from "../support/libzstd.js";
import { expectFrame } from "../support/round-trip.js";

const { decompress, Decompressor } = zestd;
const EMPTY = new Uint8Array(0);

/** A short frame with a block of each type and every optional field but a dictionary ID. */
const sample = new FrameBuilder()
  .raw(text(10))
  .rle(7, 300)
  .compressed({ literals: text(12), sequences: [{ literalLength: 5, matchLength: 9, offset: 312 }] })
  .finish({ checksum: true, contentSizeBytes: 8 });
const unsized = new FrameBuilder().raw(text(20, 2)).finish();
const skippable = skippableFrame(sample.frame.subarray(0, 9));

describe("headers", () => {
  test.each([
    [0, 1],
    [255, 1],
    [256, 2],
    [65_791, 2],
    [0, 4],
    [65_792, 4],
    [0, 8],
    [1000, 8],
  ])("a content size of %i in %i bytes", (size, contentSizeBytes) => {
    for (const singleSegment of contentSizeBytes === 1 ? [true] : [true, false]) {
      const { frame, content } = new FrameBuilder().rle(1, size).finish({ contentSizeBytes, singleSegment });
      expectFrame(frame, content);
    }
  });

  test.each([1, 2, 4])("a dictionary ID of 0 in %i bytes asks for no dictionary", (dictionaryIdBytes) => {
    const { frame, content } = new FrameBuilder().raw(text(9)).finish({ dictionaryIdBytes });
    expectFrame(frame, content);
  });

  test("the unused bit is ignored, and the reserved bit is refused", () => {
    expectFrame(unsized.frame.with(4, 0x10), unsized.content);
    expectCode(() => decompress(unsized.frame.with(4, 0x08)), "corrupt");
  });

  test("checksums of content of every length up to three stripes, in blocks of any size", () => {
    for (let size = 0; size <= 100; size++) {
      const data = noise(size);
      const builder = new FrameBuilder().raw(data.subarray(0, size % 37)).raw(data.subarray(size % 37));
      expectFrame(builder.finish({ checksum: true }).frame, data);
    }
  });
});

describe.each(decodingWays(zestd))("%s", (_, decode) => {
  test.each([
    ["a frame with no content size", [unsized]],
    ["an empty frame", [{ frame: libzstdCompress(EMPTY), content: EMPTY }]],
    ["frames that all state their size", [sample, sample]],
    ["frames with and without a size", [sample, unsized, sample]],
    ["a skippable frame first", [{ frame: skippable }, sample]],
    ["a skippable frame between", [sample, { frame: skippable }, unsized]],
    ["a skippable frame last", [sample, { frame: skippable }]],
    ["an empty skippable frame last", [sample, { frame: skippableFrame() }]],
    [
      "only skippable frames",
      Array.from({ length: 16 }, (_, variant) => ({ frame: skippableFrame(text(3), variant) })),
    ],
  ])("decodes %s", async (_, parts) => {
    const content = concat(parts.map((part) => part.content ?? EMPTY));
    expectBytes(await decode(concat(parts.map((part) => part.frame))), content);
  });

  test.each(["prose.zst", "prose-unsized.zst", "prose-pzstd.zst"])("decodes %s", async (name) => {
    expectBytes(await decode(fixture(name)), fixture("prose.txt"));
  });

  test("every proper prefix of a frame is truncated, alone or after a whole frame", async () => {
    await expectRejection(decode(EMPTY), "truncated");
    for (const frame of [sample.frame, unsized.frame, skippable]) {
      for (let size = 1; size < frame.length; size++) {
        await expectRejection(decode(frame.subarray(0, size)), "truncated");
        await expectRejection(decode(concat([sample.frame, frame.subarray(0, size)])), "truncated");
      }
    }
  });

  test("a change to the content or to any byte of the checksum is a mismatch", async () => {
    for (const index of [20, -4, -3, -2, -1]) {
      await expectRejection(decode(sample.frame.with(index, sample.frame.at(index) ^ 1)), "checksum_mismatch");
    }
  });

  test.each([-1, 1, 2 ** 32])("a content size that is off by %i is corrupt", async (error) => {
    const { frame } = new FrameBuilder().raw(text(300)).finish({ contentSizeBytes: 8, contentSize: 300 + error });
    await expectRejection(decode(frame), "corrupt");
  });

  test.each([1, 3, 4, 100])("%i bytes after the last frame are trailing data, with their position", async (size) => {
    const frames = concat([sample.frame, skippable]);
    const { message } = await expectRejection(decode(concat([frames, new Uint8Array(size)])), "trailing_data");
    expect(message).toContain(`byte ${frames.length}`);
  });

  test.each([
    ["gzip", fixture("line.gz")],
    ["xz", fixture("line.xz")],
    ["lz4", fixture("line.lz4")],
    ["base64", Buffer.from(Buffer.from(sample.frame).toString("base64"))],
    ["text", Buffer.from('{"error": 404}')],
    ["dictionary", fixture("messages.dictionary")],
    ["0x00", new Uint8Array(1)],
  ])("says that %s is not zstd", async (kind, input) => {
    expect((await expectRejection(decode(input), "not_zstd")).message).toContain(kind);
  });

  test("names the version of a frame of zstd 0.1 to 0.7", async () => {
    const magics = ["fd2fb51e", "22b52ffd", "23b52ffd", "24b52ffd", "25b52ffd", "26b52ffd", "27b52ffd"];
    for (const [index, magic] of magics.entries()) {
      const input = concat([Buffer.from(magic, "hex"), noise(20)]);
      expect((await expectRejection(decode(input), "unsupported_version")).message).toContain(`0.${index + 1}`);
    }
  });
});

describe("a run of frames", () => {
  const input = concat([skippable, sample.frame, skippableFrame(), unsized.frame, sample.frame, skippable]);
  const content = concat([sample.content, unsized.content, sample.content]);

  test("decodes when split at any byte, with empty chunks between", () => {
    const decompressor = new Decompressor();
    for (let cut = 0; cut <= input.length; cut++) {
      const pieces = [EMPTY, input.subarray(0, cut), EMPTY, input.subarray(cut), EMPTY];
      expectBytes(concat(pieces.map((piece) => decompressor.push(piece))), content);
      decompressor.end();
    }
  });

  test.each([1, 2, 1000])("decodes into a one-byte buffer from chunks of %i", (size) => {
    expectBytes(processDecompressor(new Decompressor(), input, size, 1), content);
  });
});
