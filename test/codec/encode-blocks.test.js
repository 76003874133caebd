// What the encoder puts in its blocks, as an independent reader sees it.

import { describe, expect, test } from "vitest";
import { compress, Compressor, Dictionary } from "zestd";
import { concat, noise, periodic, recurring, table, text } from "../support/data.js";
import { pushAll } from "../support/drive.js";
import { readFrame, readSequences } from "../support/frame-reader.js";
import { expectFrame, FINDERS, roundTrip } from "../support/round-trip.js";
import { LITERAL_LENGTH, MATCH_LENGTH } from "../support/sequences.js";
import { BLOCK_SIZE, rangeEnds } from "./lengths.js";

/** A checked frame in which each of `parts` is flushed by itself. */
function flushedFrame(parts, options) {
  const compressor = new Compressor(options);
  const pieces = parts.flatMap((part) => [compressor.push(part), compressor.flush()]);
  const frame = concat([...pieces, compressor.end()]);
  compressor.dispose();
  return expectFrame(frame, concat(parts));
}

const recurringData = recurring(30_000);

describe.each(FINDERS)("%s", (_, finder) => {
  const options = { ...finder, srcSizeHint: 16_000 };

  test("after a raw or RLE block, the next uses the tables and repeat offsets that the decoder has", () => {
    const types = new Set();
    for (let length = 4; length <= 12; length++) {
      // One match, which may not pay for its sequence. The block after it has the same offset and codes.
      const barely = noise(1500, length).copyWithin(60, 10, 10 + length);
      const next = concat([noise(60, length + 20).copyWithin(52, 2), text(30, length)]);
      next.copyWithin(60, 10, 10 + length);
      const parts = [
        text(2000),
        barely,
        next,
        barely.map((byte) => ~byte),
        periodic(400, 50),
        new Uint8Array(99),
        text(900, 2),
      ];
      for (const block of readFrame(flushedFrame(parts, { ...options, minMatch: 4 })).blocks) types.add(block.type);
    }
    expect(types).toEqual(new Set(["raw", "rle", "compressed"]));
  });

  test("repeat codes keep their meaning with and without literals", () => {
    const repeats = readSequences(roundTrip(recurringData, finder)).sequences.filter((each) => each.offsetValue <= 3);
    const kinds = new Set(repeats.map(({ offsetValue, literalLength }) => `${offsetValue} ${literalLength > 0}`));
    expect(kinds).toContain("1 true");
    expect(kinds).toContain("1 false");
    if (finder.level >= 16) expect(kinds.size).toBe(6);
  });

  test.each([10, 13])("no offset passes a window of 2^%i as it slides", (windowLog) => {
    const windowSize = 2 ** windowLog;
    const periods = [windowSize + 1, windowSize, windowSize - 1, windowSize / 2];
    const data = concat([...periods.map((period) => periodic(50_000, period, period)), text(5000)]);
    const frame = readSequences(roundTrip(data, { ...finder, windowLog, longDistance: windowLog === 13 }));
    expect(frame.windowSize).toBe(windowSize);
    expect(
      frame.sequences.filter(({ offset, position }) => offset < 1 || offset > Math.min(windowSize, position)),
    ).toEqual([]);
    expect(frame.sequences.at(-1).position).toBeGreaterThan(200_000);
  });

  test("a first block of one repeated byte is not RLE when more follow", () => {
    const { blocks } = readFrame(roundTrip(new Uint8Array(2 * BLOCK_SIZE + 10), finder));
    expect(blocks.map(({ type }) => type)).toEqual(["compressed", "rle", "rle"]);
    expect(readFrame(flushedFrame([new Uint8Array(500), text(9)], options)).blocks[0].type).not.toBe("rle");
  });

  test("noise is stored raw", () => {
    const { blocks } = readFrame(roundTrip(noise(BLOCK_SIZE + 3000), finder));
    expect(blocks.map(({ type }) => type)).toEqual(["raw", "raw"]);
  });
});

describe("each length code at both ends of its range", () => {
  const LEAD = 300;
  const original = noise(BLOCK_SIZE);
  const history = concat([noise(8, 2), original]);
  const dictionary = new Dictionary(history);
  const inverted = original.map((byte) => ~byte);
  const options = { dictionary, level: 16, strategy: "btopt", minMatch: 7, blockSplitterLevel: 1 };

  /** The sequences for stretches that in turn equal the dictionary, and differ from it in every byte. */
  function sequencesFor(lengths) {
    let start = 0;
    const data = concat(
      lengths.map((length, index) => (index % 2 ? inverted : original).subarray(start, (start += length))),
    );
    return readSequences(roundTrip(data, options, history)).sequences;
  }

  test("literal lengths", () => {
    for (const length of rangeEnds(LITERAL_LENGTH, BLOCK_SIZE - 2 * LEAD)) {
      expect(sequencesFor([LEAD, length, LEAD]).map(({ literalLength }) => literalLength)).toContain(length);
    }
  });

  test("match lengths", () => {
    for (const length of rangeEnds(MATCH_LENGTH, BLOCK_SIZE)) {
      // A short match needs an earlier one, whose offset it repeats.
      const lengths = length < 1000 ? [LEAD, 20, length, 20] : [length];
      expect(sequencesFor(lengths).map(({ matchLength }) => matchLength)).toContain(length);
    }
  });
});

describe("the entropy stage", () => {
  test("uses every type of literals and every table mode where it suits", () => {
    const parts = [recurring(1100), text(8000), text(200, 2), text(200, 3), periodic(300, 100), table(8000)];
    const blocks = readFrame(flushedFrame(parts, { level: 9 })).blocks.filter(({ type }) => type === "compressed");
    expect(blocks.map((block) => block.literalsType)).toEqual(expect.arrayContaining(["raw", "huffman", "treeless"]));
    expect(blocks.map((block) => block.streams)).toEqual(expect.arrayContaining([1, 4]));
    expect(blocks.flatMap((block) => block.modes)).toEqual(expect.arrayContaining(["predefined", "fse", "repeat"]));
  });

  test("writes RLE literals and RLE tables where there is one symbol", () => {
    const prefix = noise(4000).map((byte) => byte | 1);
    const data = prefix.map((byte, index) => (index % 40 ? byte : 0));
    const [block] = readFrame(roundTrip(data, { prefix, level: 16 })).blocks;
    expect(block.literalsType).toBe("rle");
    expect(block.modes).toContain("rle");
  });

  test("limits the Huffman code of counts that call for 23 bits", () => {
    const counts = [1, 1];
    while (counts.length < 24) counts.push(counts.at(-1) + counts.at(-2));
    const sorted = concat(counts.map((count, symbol) => new Uint8Array(count).fill(symbol * 11)));
    const data = sorted.map((_, index) => sorted[(index * 7919) % sorted.length]);
    const options = { strategy: "fast", targetLength: BLOCK_SIZE, literalCompressionMode: "huffman" };
    expect(readFrame(roundTrip(data, options)).blocks[0].literalsType).toBe("huffman");
  });

  test("codes literals from alphabets of every size", () => {
    const bytes = noise(3000);
    for (let alphabet = 2; alphabet <= 256; alphabet++) {
      const even = bytes.map((byte) => byte % alphabet);
      const frame = roundTrip(even, { level: 1 });
      if (alphabet <= 128) expect(frame.length).toBeLessThan(bytes.length * 0.95);
      roundTrip(even.map((byte, index) => (index % 3 ? 255 : byte)));
    }
  });

  test("writes a count of more than 32,511 sequences", () => {
    const prefix = noise(BLOCK_SIZE);
    const data = prefix.map((byte, index) => (index > 64 && index % 4 === 0 ? ~byte : byte));
    const [block] = readFrame(roundTrip(data, { prefix, level: 16, blockSplitterLevel: 1 })).blocks;
    expect(block.sequenceCount).toBeGreaterThanOrEqual(0x7f00);
  });
});

describe("block splitting", () => {
  const halves = [text(BLOCK_SIZE / 2), table(BLOCK_SIZE / 2)];
  const data = concat(halves);

  test.each([3, 9, 16])("level %i cuts a block where its statistics change", (level) => {
    const frame = roundTrip(data, { level });
    let end = 0;
    const distances = readSequences(frame).blocks.map((block) => Math.abs((end += block.contentSize) - BLOCK_SIZE / 2));
    expect(Math.min(...distances)).toBeLessThan(BLOCK_SIZE / 8);

    const whole = roundTrip(data, { level, blockSplitterLevel: 1 });
    expect(readFrame(whole).blocks).toHaveLength(1);
    expect(frame.length).toBeLessThan(whole.length);
  });

  test("a finer blockSplitterLevel finds shorter stretches", () => {
    const stripes = concat(Array.from({ length: 16 }, (_, index) => (index % 2 ? text : table)(8192, index)));
    const [coarse, fine] = [2, 6].map((blockSplitterLevel) => roundTrip(stripes, { blockSplitterLevel }));
    expect(readFrame(fine).blocks.length).toBeGreaterThan(readFrame(coarse).blocks.length);
    expect(fine.length).toBeLessThan(coarse.length);
  });
});

describe("targetCBlockSize", () => {
  const data = concat([text(60_000), noise(20_000), table(60_000), noise(BLOCK_SIZE)]);

  test.each([
    [-1, 1340],
    [3, 1340],
    [7, 4000],
    [16, 10_000],
  ])("at level %i keeps blocks near %i bytes, at a small cost", (level, targetCBlockSize) => {
    const frame = roundTrip(data, { level, targetCBlockSize });
    const sizes = readFrame(frame).blocks.map(({ size }) => size);
    expect(Math.max(...sizes)).toBeLessThan(targetCBlockSize * 1.5);
    expect(frame.length / sizes.length).toBeGreaterThan(targetCBlockSize / 2);
    expect(frame.length).toBeLessThan(compress(data, { level }).length * 1.1);
  });

  test("holds in a stream", () => {
    const frame = expectFrame(pushAll(new Compressor({ targetCBlockSize: 2000 }), data, 5000), data);
    expect(Math.max(...readFrame(frame).blocks.map(({ size }) => size))).toBeLessThan(3000);
  });
});
