import { describe, expect, test } from "vitest";
import { compress, Compressor, Decompressor, readFrameHeader, writeSkippableFrame } from "zestd";
import { FrameCompressor, FrameDecompressor } from "zestd/advanced";
import { chunks, concat, mixture, noise, text } from "../support/data.js";
import { expectBytes, expectCode } from "../support/expect.js";
import { libzstdCompress, libzstdDecompress } from "../support/libzstd.js";
import { HISTORIES, quotation, STRATEGIES } from "./support.js";

/** Feeds `input` as the decompressor asks. `between` may replace the decompressor before each step. */
function feed(decompressor, input, between = (same) => same) {
  const steps = [];
  const pieces = [];
  for (let offset = 0; offset < input.length;) {
    decompressor = between(decompressor);
    const { kind, size } = decompressor.next;
    pieces.push(decompressor.continue(input.subarray(offset, (offset += size))));
    steps.push(`${kind} ${size}${decompressor.done ? " done" : ""}`);
  }
  return { steps, content: concat(pieces) };
}

describe("FrameCompressor", () => {
  const content = mixture(400_000);

  test.each(HISTORIES)("holds nothing back, with %s", (_, history, dictionaryBytes) => {
    const compressor = new FrameCompressor({ ...history, checksum: true });
    const decompressor = new Decompressor(history);
    for (let frame = 0; frame < 2; frame++) {
      const sizes = [1, 0, 1000, 300_000, 5, Infinity];
      const pieces = chunks(content, () => sizes.shift()).map((chunk) => {
        const piece = compressor.continue(chunk);
        expectBytes(decompressor.push(piece), chunk);
        return piece;
      });
      pieces.push(compressor.end());
      decompressor.push(pieces.at(-1));
      decompressor.end();
      expectBytes(libzstdDecompress(concat(pieces), content.length, dictionaryBytes), content);
    }
  });

  test("states a size that it is told, and holds the caller to it", () => {
    const compressor = new FrameCompressor();
    expectBytes(compressor.end(content), compress(content));
    compressor.begin(10);
    expect(readFrameHeader(compressor.continue(text(9))).contentSize).toBe(10);
    expectCode(() => compressor.end(), "size_mismatch");
    compressor.begin(10);
    expectCode(() => compressor.continue(text(11)), "size_mismatch");
    expectBytes(compressor.end(), compress(""));
    expect(() => compressor.begin(-1)).toThrow(/pledgedSize/);
  });

  const OPTIONS = [
    ...STRATEGIES.map((strategy) => ({ strategy, windowLog: 14 })),
    { strategy: "lazy", useRowMatchFinder: true },
    { level: 16, minMatch: 3, windowLog: 17 },
    { longDistance: true, windowLog: 19 },
    { windowLog: 25 },
    { memoryBudget: 1 << 20, windowLog: 15 },
    { prefix: content.subarray(100_000), level: 1 },
    ...HISTORIES.slice(1).map(([, history]) => history),
  ];

  test.each(OPTIONS.map((options, index) => [index, options]))("clones write the same bytes (%d)", (_, given) => {
    const options = { ...given, checksum: true };
    const parts = [quotation, ...chunks(content.subarray(0, 240_000), 60_000), content.subarray(0, 30_000)];
    const original = new FrameCompressor(options);
    const expected = [...parts.map((part) => original.continue(part)), original.end()];

    // Each clone outlives its source, whose memory the next one gets: so addresses go up and down.
    let context = original;
    context.begin();
    const pieces = [...parts, undefined].map((part) => {
      const source = context;
      context = source.clone();
      source.continue(noise(999));
      source.dispose();
      return part ? context.continue(part) : context.end();
    });
    context.dispose();
    expectBytes(concat(pieces), concat(expected));
  });

  test("a clone of an idle context starts its own frame", () => {
    const compressor = new FrameCompressor({ level: 5 });
    expectBytes(compressor.clone().end(quotation), compress(quotation, { level: 5 }));
    compressor.dispose();
    expect(() => compressor.clone()).toThrow(/disposed/);
  });
});

describe("FrameDecompressor", () => {
  test("names each part and its size", () => {
    const compressor = new Compressor({ checksum: true });
    const flushed = [noise(20), new Uint8Array(99)].flatMap((part) => [compressor.push(part), compressor.flush()]);
    const last = compressor.end(text(999));
    const { steps } = feed(new FrameDecompressor(), concat([writeSkippableFrame(noise(5)), ...flushed, last]));
    expect(steps).toEqual([
      ...["frameHeader 4", "frameHeader 4", "skippablePayload 5 done"],
      ...["frameHeader 4", "frameHeader 1", "frameHeader 1"],
      ...["blockHeader 3", "block 20", "blockHeader 3", "block 1"],
      ...["blockHeader 3", `lastBlock ${last.length - 7}`, "checksum 4 done"],
    ]);
  });

  test.each(HISTORIES)("reads libzstd's frames with %s, and so does a clone at every step", (_, history, bytes) => {
    const content = concat([quotation, mixture(1_200_000)]);
    const frame = libzstdCompress(content, 1, bytes);
    const input = concat([frame, writeSkippableFrame(noise(5)), compress(quotation, { ...history, checksum: true })]);
    expectBytes(feed(new FrameDecompressor(history), input).content, concat([content, quotation]));

    const payloads = [];
    const onSkippableFrame = ({ payload }) => payloads.push(payload);
    let offset = 0;
    const cloned = feed(new FrameDecompressor({ ...history, onSkippableFrame }), input, (source) => {
      const copy = source.clone();
      source.continue(input.subarray(offset, (offset += source.next.size)));
      source.dispose();
      return copy;
    });
    expectBytes(cloned.content, concat([content, quotation]));
    expect(payloads).toEqual([noise(5), noise(5)]);
  });

  test("refuses another size, keeps its limits, and starts afresh after bad data", () => {
    const frame = compress(quotation);
    const decompressor = new FrameDecompressor();
    expect(decompressor.done).toBe(false);
    expect(() => decompressor.continue(frame)).toThrow(/4 bytes/);
    expectCode(() => decompressor.continue(text(4)), "not_zstd");
    decompressor.continue(frame.subarray(0, 4));
    decompressor.reset();
    expectBytes(feed(decompressor, frame).content, quotation);
    expectCode(() => feed(new FrameDecompressor({ maxOutputSize: 100 }), frame), "output_too_large");
    expectBytes(feed(new FrameDecompressor({ format: "magicless" }), frame.subarray(4)).content, quotation);
  });
});
