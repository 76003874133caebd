import { describe, expect, test } from "vitest";
import * as zestd from "zestd";
import * as decoderOnly from "zestd/decompress";
import { chunks, concat, messages, noise, table, text } from "../support/data.js";
import { decodingWays, pipeAll, pushAll } from "../support/drive.js";
import { expectBytes, expectCode, expectRejection } from "../support/expect.js";
import { DICTIONARY_ID, fixture } from "../support/fixtures.js";
import { buildDictionary } from "../support/frame-builder.js";
import { readFrame, readSequences } from "../support/frame-reader.js";
import { distributionFor } from "../support/fse.js";
import { weightsFor } from "../support/huffman.js";
import { libzstdCompress } from "../support/libzstd.js";
import { expectFrame, FINDERS, roundTrip } from "../support/round-trip.js";

const { compress, Compressor, decompress, Dictionary, ZstdCompressionStream } = zestd;

const trained = fixture("messages.dictionary");
const samples = messages(30);
const [message] = samples;
const totalSize = (frames) => frames.reduce((sum, frame) => sum + frame.length, 0);
const withId = (id) => buildDictionary({ id, content: concat(messages(10, id)) }).bytes;

describe.each(FINDERS)("%s", (_, finder) => {
  describe.each([
    ["in zstd's format", trained],
    ["of raw content", concat(messages(30, 2))],
  ])("with a dictionary %s", (_, bytes) => {
    const options = { ...finder, dictionary: new Dictionary(bytes) };

    test("makes messages much smaller, and exchanges them with libzstd", () => {
      const ours = totalSize(samples.map((sample) => roundTrip(sample, options, bytes)));
      expect(ours).toBeLessThan(totalSize(samples.map((sample) => compress(sample, finder))) * 0.6);
      for (const sample of samples.slice(0, 3)) {
        expectBytes(
          decompress(libzstdCompress(sample, finder.level, bytes), { dictionary: options.dictionary }),
          sample,
        );
      }
    });

    test("uses it in a stream of unknown size", () => {
      const compressor = new Compressor({ ...options, windowLog: 16 });
      const opening = concat([compressor.push(message), compressor.flush()]);
      expect(opening.length).toBeLessThan(compress(message, finder).length * 0.7);
      expectFrame(concat([opening, compressor.end(samples[1])]), concat(samples.slice(0, 2)), bytes);
      compressor.dispose();
    });
  });

  test.each([1, 20])("finds all of a dictionary in content %i times as long", (times) => {
    const dictionary = noise(3000);
    const data = concat([dictionary, new Uint8Array(3000 * (times - 1))]);
    expect(roundTrip(data, { ...finder, dictionary }).length).toBeLessThan(300);
  });

  test("stops using a dictionary once a window of content has followed it", () => {
    const dictionary = noise(3000);
    const data = concat([dictionary.subarray(0, 900), noise(300, 2), dictionary.subarray(900)]);
    const { sequences } = readSequences(roundTrip(data, { ...finder, dictionary, windowLog: 10 }));
    expect(sequences.some(({ offset }) => offset === 3000)).toBe(true);
    expect(sequences.filter(({ offset, position }) => position > 1024 && offset > 1024)).toEqual([]);
  });

  test("writes a valid frame when the dictionary's tables lack symbols that it needs", () => {
    for (const [weights, codes] of [
      [weightsFor([97, 101]), [0, 1]],
      [weightsFor([255, 32, 116]), [2, 31]],
    ]) {
      const distributions = Array(3).fill(distributionFor(codes, 5));
      const dictionary = buildDictionary({ id: 5, content: text(500), weights, distributions }).bytes;
      for (const data of [text(40, 2), text(700), table(3000)]) roundTrip(data, { ...finder, dictionary });
    }
  });

  test("starts from the dictionary's repeat offsets", () => {
    const content = noise(3000);
    const dictionary = buildDictionary({ id: 5, content, repeats: [2000, 3000, 77] });
    const data = content.subarray(1000, 1200).map((byte, index) => (index < 2 ? ~byte : byte));
    const { sequences } = readSequences(roundTrip(data, { ...finder, dictionary: dictionary.bytes }), dictionary);
    expect(sequences[0]).toMatchObject({ offset: 2000, offsetValue: 1 });
  });

  test("works with dictionaries of 0 to 12 bytes", () => {
    for (let size = 0; size <= 12; size++) roundTrip(text(200), { ...finder, dictionary: text(size) });
  });
});

test("messages reuse a dictionary's entropy tables", () => {
  const blocks = samples.map((sample) => readFrame(compress(sample, { dictionary: trained })).blocks[0]);
  expect(blocks.filter((block) => block.literalsType === "treeless").length).toBeGreaterThan(samples.length / 2);
  expect(blocks.filter((block) => block.modes.includes("repeat")).length).toBeGreaterThan(samples.length / 2);
});

test("a context holds no copy of a shared dictionary's index", () => {
  const dictionary = new Dictionary(text(200_000));
  const usage = (options) => {
    const compressor = new Compressor({ level: 9, ...options });
    compressor.compress(message);
    return compressor.memoryUsage;
  };
  expect(usage({ dictionary })).toBeLessThan(usage({ prefix: text(200_000) }) / 2);
});

test("the web streams take a dictionary", async () => {
  const frame = await pipeAll(new ZstdCompressionStream({ dictionary: trained }), chunks(message, 50));
  expectBytes(frame, roundTrip(message, { dictionary: trained }));
});

describe("Dictionary", () => {
  test("has the ID of its bytes, which cannot be changed, or 0 for raw content", () => {
    const dictionary = new Dictionary(trained);
    expect(() => (dictionary.id = 1)).toThrow(TypeError);
    expect(dictionary.id).toBe(DICTIONARY_ID);
    expect(new Dictionary(text(100)).id).toBe(0);
  });

  test('type "raw" takes any bytes as content, and "zstd" insists on the format', () => {
    const dictionary = new Dictionary(trained, { type: "raw" });
    expect(dictionary.id).toBe(0);
    const frame = compress(trained, { dictionary });
    expect(frame.length).toBeLessThan(200);
    expectBytes(decompress(frame, { dictionary }), trained);
    expect(new Dictionary(trained, { type: "zstd" }).id).toBe(DICTIONARY_ID);
    expectCode(() => new Dictionary(text(100), { type: "zstd" }), "dictionary_corrupt");
    expect(() => new Dictionary(trained, { type: "other" })).toThrow(RangeError);
  });

  test("neither it nor a context minds what happens to the bytes later", () => {
    const frame = compress(message, { dictionary: trained });
    const bytes = trained.slice();
    const dictionary = new Dictionary(bytes);
    const compressor = new Compressor({ dictionary: bytes });
    const decompressor = new zestd.Decompressor({ dictionary: bytes });
    bytes.fill(0);
    expectBytes(compress(message, { dictionary }), frame);
    expectBytes(compressor.compress(message), frame);
    expectBytes(decompressor.decompress(frame), message);
  });

  test("bytes that are changed between calls are read anew", () => {
    const dictionary = new Uint8Array(500);
    for (const seed of [1, 2]) {
      dictionary.set(noise(500, seed));
      expect(roundTrip(noise(500, seed), { dictionary }).length).toBeLessThan(100);
    }
  });

  test("serves contexts of every level by turns, and outlives them", () => {
    const dictionary = new Dictionary(trained);
    const compressors = FINDERS.map(([, finder]) => new Compressor({ ...finder, dictionary }));
    for (const compressor of [...compressors, ...compressors])
      expectFrame(compressor.compress(message), message, trained);
    for (const compressor of compressors) compressor.dispose();
    roundTrip(message, { dictionary }, trained);
  });

  test("passes between the two entry points", () => {
    const frame = compress(message, { dictionary: new decoderOnly.Dictionary(trained) });
    expectBytes(decoderOnly.decompress(frame, { dictionary: new Dictionary(trained) }), message);
  });
});

describe("a damaged dictionary is refused when loaded", () => {
  const content = text(100);
  const { bytes } = buildDictionary({ id: 1, content });

  function expectRefused(dictionary) {
    expectCode(() => new Dictionary(dictionary), "dictionary_corrupt");
    expectCode(() => new Compressor({ dictionary }), "dictionary_corrupt");
    expectCode(() => new decoderOnly.Decompressor({ dictionary }), "dictionary_corrupt");
  }

  test("cut anywhere before its content", () => {
    for (let size = 4; size <= bytes.length - content.length; size++) expectRefused(bytes.subarray(0, size));
  });

  test.each([
    ["a repeat offset of 0", { repeats: [1, 0, 8] }],
    ["a repeat offset beyond its content", { repeats: [1, 4, 101] }],
    ["an incomplete Huffman code", { weights: [3, 1, 1] }],
    ["too accurate an offset table", { distributions: Array(3).fill(distributionFor([0, 1], 9)) }],
    ["unknown codes", { distributions: Array(3).fill(distributionFor([0, 40], 6)) }],
  ])("with %s", (_, damage) => expectRefused(buildDictionary({ id: 1, content, ...damage }).bytes));
});

describe("IDs", () => {
  test.each([1, 255, 256, 65_535, 65_536, 2 ** 31, 2 ** 32 - 1])(
    "%i is read from a dictionary and named in a frame",
    (id) => {
      const bytes = withId(id);
      expect(new Dictionary(bytes).id).toBe(id);
      const frame = roundTrip(message, { dictionary: bytes });
      expect(readFrame(frame).dictionaryId).toBe(id);
      expect(zestd.readFrameHeader(frame).dictionaryId).toBe(id);
    },
  );

  test("dictIDFlag leaves it out, and the dictionary is still needed", () => {
    const frame = roundTrip(message, { dictionary: trained, dictIDFlag: false });
    expect(readFrame(frame).dictionaryId).toBe(0);
    expectCode(() => decompress(frame), "corrupt");
  });

  describe.each(decodingWays(zestd))("%s", (_, decode) => {
    const frame = compress(message, { dictionary: trained });
    const list = [withId(70_001), trained, withId(70_002)].map((bytes) => new Dictionary(bytes));

    test("picks from a list for each frame", async () => {
      const frames = [...list.toReversed(), undefined].map((dictionary) => compress(message, { dictionary }));
      expectBytes(await decode(concat(frames), { dictionary: list }), concat(Array(4).fill(message)));
    });

    test("names the ID that it lacks", async () => {
      for (const dictionary of [undefined, []]) {
        const error = await expectRejection(decode(frame, { dictionary }), "dictionary_required");
        expect(error.message).toContain(`${DICTIONARY_ID}`);
      }
    });

    test("names the IDs that do not match", async () => {
      for (const dictionary of [list[0], withId(70_001), [list[0], list[2]]]) {
        const error = await expectRejection(decode(frame, { dictionary }), "dictionary_mismatch");
        expect(error.message).toMatch(new RegExp(`${DICTIONARY_ID}.*70001`));
      }
      await expectRejection(decode(frame, { dictionary: text(100) }), "dictionary_mismatch");
    });
  });

  test("a list must hold dictionaries, with an ID each", () => {
    const frame = compress(message);
    expect(() => decompress(frame, { dictionary: [trained] })).toThrow(TypeError);
    expect(() => decompress(frame, { dictionary: [new Dictionary(trained), new Dictionary(trained)] })).toThrow(
      RangeError,
    );
    expect(() => new Compressor({ dictionary: [new Dictionary(trained)] })).toThrow(TypeError);
  });
});

test("a context changes its dictionary with reset", () => {
  const compressor = new Compressor();
  for (const dictionary of [trained, withId(9), undefined, trained]) {
    compressor.reset({ dictionary });
    expectBytes(pushAll(compressor, message, 99), roundTrip(message, { dictionary }));
  }
});
