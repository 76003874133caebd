// libzstd's block functions once corrupted data, silently, past 128 MiB at level 22.

import { expect, test } from "vitest";
import { BlockCompressor, BlockDecompressor } from "zestd/advanced";
import { chunks, mixture, noise, seededRandom } from "../support/data.js";
import { expectBytes } from "../support/expect.js";
import { native } from "../support/native.js";
import { frameOfBlocks } from "./support.js";

test("level 22 stays exact after its window has filled, wrapped and slid", () => {
  const random = seededRandom(22);
  const content = new Uint8Array(320e6);
  // Mostly far copies, which level 22 passes quickly: from within the window and from just beyond it.
  for (let start = 0, end; start < content.length; start = end) {
    end = Math.min(content.length, start + 1 + random(400_000));
    const kind = start < 1e6 ? random(2) : random(24);
    if (kind < 2) content.set((kind ? mixture : noise)(end - start, start), start);
    else {
      const from = Math.max(0, start - (kind < 5 ? 2 ** 27 - 200_000 + random(400_000) : 400_000 + random(2 ** 27)));
      content.copyWithin(start, from, from + end - start);
    }
  }
  const messages = chunks(content, () => (random(2) ? 1 << 17 : 1 + random(1 << 17)));
  const compressor = new BlockCompressor({ level: 22 });
  const decompressor = new BlockDecompressor({ level: 22 });
  const blocks = messages.map((message) => {
    const block = compressor.compressBlock(message);
    if (block) expectBytes(decompressor.decompressBlock(block), message);
    else decompressor.insertBlock(message);
    return block;
  });
  expect(blocks.slice(blocks.length / 2).filter((block) => block === null).length).toBeGreaterThan(10);

  const frame = frameOfBlocks(blocks, messages, compressor.windowLog);
  expect(frame.length).toBeLessThan(content.length / 4);
  expectBytes(native.decompress(frame), content);
});
