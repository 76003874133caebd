import { describe, expect, test } from "vitest";
import { compress, decompress, readFrameHeader } from "zestd";
import {
  compressSequences,
  compressSequencesAndLiterals,
  generateSequences,
  mergeBlockDelimiters,
} from "zestd/advanced";
import { concat, mixture, noise, seededRandom, text } from "../support/data.js";
import { expectBytes } from "../support/expect.js";
import { readSequences } from "../support/frame-reader.js";
import { libzstdCompress, libzstdDecompress } from "../support/libzstd.js";
import { HISTORIES, quotation, STRATEGIES } from "./support.js";

const sequence = (literalLength, matchLength = 0, offset = 0) => ({ literalLength, matchLength, offset });
const ascii = (string) => new TextEncoder().encode(string);

function literalsOf(sequences, source) {
  let position = 0;
  const runs = sequences.map(({ literalLength, matchLength }) => {
    const start = position;
    position += literalLength + matchLength;
    return source.subarray(start, start + literalLength);
  });
  return concat([...runs, source.subarray(position)]);
}

/** The content of `sequences`, by the specification. */
function execute(sequences, literals) {
  const content = [];
  let taken = 0;
  for (const { literalLength, matchLength, offset } of sequences) {
    for (let count = 0; count < literalLength; count++) content.push(literals[taken++]);
    for (let count = 0; count < matchLength; count++) content.push(content[content.length - offset]);
  }
  return concat([Uint8Array.from(content), literals.subarray(taken)]);
}

describe.each(HISTORIES)("generated sequences with %s", (_, history, dictionaryBytes) => {
  const source = concat([quotation, mixture(150_000, 4)]);

  test.each(STRATEGIES)("at %s make a frame as small as compress does", (strategy) => {
    const options = { ...history, strategy, windowLog: 16 };
    const sequences = generateSequences(source, options);
    expect(sequences.filter(({ offset }) => offset === 0)).toHaveLength(3);
    expect(sequences.reduce((sum, each) => sum + each.literalLength + each.matchLength, 0)).toBe(source.length);
    if (dictionaryBytes) expect(sequences[0].offset).toBeGreaterThan(sequences[0].literalLength);

    const frame = compressSequences(sequences, source, options);
    expectBytes(libzstdDecompress(frame, source.length, dictionaryBytes), source);
    expect(frame.length).toBeLessThan(1.02 * compress(source, options).length);
    expectBytes(compressSequencesAndLiterals(sequences, literalsOf(sequences, source), options), frame);

    const merged = compressSequences(mergeBlockDelimiters(sequences), source, { ...history, maxBlockSize: 5000 });
    expectBytes(libzstdDecompress(merged, source.length, dictionaryBytes), source);
  });
});

test("the frame holds exactly the caller's sequences: here, libzstd's", () => {
  const source = text(100_000);
  const matchesOf = (frame) =>
    readSequences(frame).sequences.map(({ position, matchLength, offset }) => [position, matchLength, offset]);
  const theirs = matchesOf(libzstdCompress(source, 9));
  let end = 0;
  const sequences = theirs.map(([position, matchLength, offset]) => {
    const literalLength = position - end;
    end = position + matchLength;
    return sequence(literalLength, matchLength, offset);
  });
  expect(matchesOf(compressSequences(sequences, source)).join()).toBe(theirs.join());
});

test("a delimiter ends a block, and merging removes it", () => {
  const sequences = [sequence(3, 300, 3), sequence(2), sequence(0), sequence(1), sequence(1, 200, 1), sequence(4)];
  const literals = ascii("abcdefghijk");
  const sizes = (list) =>
    readSequences(compressSequencesAndLiterals(list, literals)).blocks.map(({ contentSize }) => contentSize);
  expect(sizes(sequences)).toEqual([305, 1, 205]);
  expect(mergeBlockDelimiters(sequences)).toEqual([sequence(3, 300, 3), sequence(4, 200, 1)]);
  expect(sizes(mergeBlockDelimiters(sequences))).toEqual([511]);
});

test("any valid sequences make the right content", () => {
  const random = seededRandom(5);
  for (let round = 0; round < 60; round++) {
    const scale = 1 + random(18);
    const sequences = [];
    let size = 0;
    let literalCount = 0;
    for (const goal = random(2 ** random(19)); size < goal;) {
      const literalLength = (size === 0) + random(2 ** random(scale));
      const reach = size + literalLength;
      const recent = sequences.at(-1 - random(3))?.offset;
      const offset = recent > 1 && random(2) ? recent - random(2) : 1 + random(Math.min(reach, 2 ** random(20)));
      sequences.push(
        random(500) ? sequence(literalLength, 3 + random(2 ** random(scale)), offset) : sequence(literalLength),
      );
      size = reach + sequences.at(-1).matchLength;
      literalCount += literalLength;
    }
    const literals = (random(2) ? text : noise)(literalCount + random(3) * 9, round);
    const options = [{}, { maxBlockSize: 1024 + random(9) }, { targetCBlockSize: 1340 }, { level: 19 }][random(4)];
    const content = execute(sequences, literals);
    const frame = compressSequencesAndLiterals(sequences, literals, { ...options, checksum: true });
    expectBytes(libzstdDecompress(frame, content.length), content);
    expectBytes(decompress(frame), content);
  }
});

test("sequences that cost more than their content become raw blocks, and the window grows for far ones", () => {
  const random = seededRandom(6);
  const literals = new Uint8Array(1 << 24);
  for (let start = 0; start < literals.length; start += 1 << 20) literals.set(noise(100, start), start);
  const costly = Array.from({ length: 90_000 }, () => sequence(0, 3, 1 + random(1 << 24)));
  const sequences = [sequence(literals.length), ...costly];
  const frame = compressSequencesAndLiterals(sequences, literals, { level: 1, contentSizeFlag: false });
  expect(readFrameHeader(frame).windowSize).toBe(1 << 24);
  const content = concat([literals, new Uint8Array(3 * costly.length)]);
  for (let position = literals.length; position < content.length; position++)
    content[position] = content[position - costly[Math.floor((position - literals.length) / 3)].offset];
  expectBytes(libzstdDecompress(frame, content.length), content);
});

test("no content has no sequences, and makes a frame", () => {
  const none = new Uint8Array(0);
  expect(generateSequences(none)).toEqual([]);
  expectBytes(compressSequences([], none), compress(none));
  expectBytes(compressSequencesAndLiterals([sequence(0)], none), compress(none));
});

test("a prefix is in reach until a window of content has followed it", () => {
  const options = { prefix: text(5000), windowLog: 10 };
  const frame = compressSequencesAndLiterals([sequence(0, 1024, 5000)], noise(2000), options);
  expectBytes(libzstdDecompress(frame, 3024, options.prefix), concat([text(5000).subarray(0, 1024), noise(2000)]));
  expect(() => compressSequencesAndLiterals([sequence(0, 1025, 5000)], noise(0), options)).toThrow(/windowLog/);
});

test.each([
  [[sequence(3, 2, 3)], RangeError, /sequences\[0\].matchLength/],
  [[sequence(3, 0, 3)], RangeError, /matchLength/],
  [[sequence(3, 3, 0)], RangeError, /offset/],
  [[sequence(3, 3, 3), sequence(0, 3, 7)], RangeError, /sequences\[1\].offset is 7, and only 6/],
  [[sequence(-1, 3, 3)], RangeError, /literalLength/],
  [[sequence(3, 3.5, 3)], RangeError, /matchLength/],
  [[sequence(3, 3, NaN)], RangeError, /offset/],
  [[sequence(10)], RangeError, /has only 9/],
  [[sequence(3, 3, "3")], TypeError, /offset/],
  [[null], TypeError, /sequences\[0\]/],
  [new Uint32Array(3), TypeError, /array/],
])("invalid sequences are refused: %j", (sequences, type, message) => {
  for (const compressWith of [compressSequences, compressSequencesAndLiterals]) {
    expect(() => compressWith(sequences, ascii("abcabcabc"))).toThrow(type);
    expect(() => compressWith(sequences, ascii("abcabcabc"))).toThrow(message);
  }
});

test("a match that is not true of the source is refused, as is an option with no use", () => {
  expect(() => compressSequences([sequence(3, 6, 3)], ascii("abcabcabd"))).toThrow(/differs from source at byte 8/);
  expect(() => compressSequences([], noise(0), { hashLog: 10 })).toThrow(/hashLog/);
  expect(() => generateSequences(noise(0), { checksum: true })).toThrow(/checksum/);
});
