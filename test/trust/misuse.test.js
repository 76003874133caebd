// Each misuse gives a clear error or a right result. Two streams stay under way through every test,
// to show that no other context is harmed.

import { afterEach, beforeEach, describe, expect, test } from "vitest";
import {
  compress,
  compressInto,
  Compressor,
  decompress,
  decompressInto,
  Decompressor,
  Dictionary,
  ZstdCompressionStream,
  ZstdDecompressionStream,
} from "zestd";
import { concat, mixture, noise, text } from "../support/data.js";
import { pipeAll } from "../support/drive.js";
import { expectBytes, expectCode } from "../support/expect.js";
import { libzstdCompress, libzstdDecompress } from "../support/libzstd.js";

const content = mixture(400_000);
const frame = libzstdCompress(content);
const half = (bytes) => bytes.subarray(0, bytes.length >> 1);
const otherHalf = (bytes) => bytes.subarray(bytes.length >> 1);
const expectFrameOf = (actual, expected) => expectBytes(libzstdDecompress(actual, expected.length), expected);
const detach = (bytes) => structuredClone(bytes.buffer, { transfer: [bytes.buffer] });
const nextTask = () => new Promise((resolve) => setTimeout(resolve));

/** A copy of `bytes` in a resizable buffer: a view that follows its size, or one of fixed length. */
function resizable(bytes, isFixed = false) {
  const buffer = new ArrayBuffer(bytes.length, { maxByteLength: 2 * bytes.length });
  const view = isFixed ? new Uint8Array(buffer, 0, bytes.length) : new Uint8Array(buffer);
  view.set(bytes);
  return view;
}

/** Starts a stream each way. The function that it returns finishes and checks them. */
function startBystanders() {
  const [writer, reader] = [new Compressor({ level: 1 }), new Decompressor()];
  const [written, read] = [writer.push(half(content)), reader.push(half(frame))];
  return () => {
    expectFrameOf(concat([written, writer.end(otherHalf(content))]), content);
    expectBytes(concat([read, reader.push(otherHalf(frame))]), content);
    writer.dispose();
    reader.dispose();
  };
}

let finishBystanders;
beforeEach(() => void (finishBystanders = startBystanders()));
afterEach(() => finishBystanders());

describe("after dispose", () => {
  test.each([
    [Compressor, content, ["compress", "compressInto", "push", "flush", "end", "process", "reset"]],
    [Decompressor, frame, ["decompress", "decompressInto", "push", "end", "process", "reset"]],
  ])("each method of a %o throws, while others use its memory", (Context, input, methods) => {
    const context = new Context({ dictionary: text(5000) });
    context.push(half(input));
    context.dispose();
    const finishHeirs = startBystanders();
    for (const method of methods) {
      const call = () => (method === "reset" ? context.reset() : context[method](input, new Uint8Array(1 << 20)));
      expect(call, method).toThrow(new TypeError(`This ${Context.name} has been disposed`));
    }
    context.dispose();
    expect(context.memoryUsage).toBe(0);
    startBystanders()();
    finishHeirs();
  });

  test("a Dictionary that the context shared still serves the others", () => {
    const dictionary = new Dictionary(text(5000));
    const [first, second] = [new Compressor({ dictionary }), new Compressor({ dictionary })];
    const expected = first.compress(text(3000));
    first.dispose();
    startBystanders()();
    expectBytes(second.compress(text(3000)), expected);
  });

  test("a context that an option's getter disposes stays disposed", () => {
    for (const context of [new Compressor(), new Decompressor()]) {
      context.reset({
        get dictionary() {
          context.dispose();
          return text(5000);
        },
      });
      expect(() => context.push(frame)).toThrow(/disposed/);
    }
  });
});

describe("after an error", () => {
  test("a Decompressor refuses the rest of the broken stream, and takes a new one", () => {
    const decompressor = new Decompressor();
    const checked = compress(content, { checksum: true });
    expectCode(() => decompressor.push(checked.with(-1, checked.at(-1) ^ 1)), "checksum_mismatch");
    expectCode(() => decompressor.push(otherHalf(frame)), "not_zstd");
    decompressor.push(half(frame));
    expectCode(() => decompressor.end(), "truncated");
    expectCode(() => decompressor.end(), "truncated");
    expectCode(() => decompressor.decompressInto(frame, new Uint8Array(200_000)), "output_too_large");
    expectBytes(decompressor.push(frame), content);
  });

  test("a Compressor starts a whole new frame", () => {
    const compressor = new Compressor({ pledgedSize: content.length });
    compressor.push(content);
    expectCode(() => compressor.push("more"), "size_mismatch");
    expectCode(() => compressor.end(half(content)), "size_mismatch");
    expectCode(() => compressor.compressInto(content, new Uint8Array(50_000)), "output_too_large");
    expectFrameOf(compressor.end(content), content);
  });

  test("a bad argument leaves a stream as it was", () => {
    const [compressor, decompressor] = [new Compressor(), new Decompressor()];
    const [written, read] = [compressor.push(half(content)), decompressor.push(half(frame))];
    for (const context of [compressor, decompressor]) {
      expect(() => context.push(7)).toThrow(TypeError);
      expect(() => context.process(content, null)).toThrow(TypeError);
      expect(() => context.reset({ unknown: 1 })).toThrow(TypeError);
    }
    expectFrameOf(concat([written, compressor.end(otherHalf(content))]), content);
    expectBytes(concat([read, decompressor.push(otherHalf(frame))]), content);
  });
});

describe("a buffer that is gone", () => {
  const KINDS = {
    "a detached Uint8Array": (bytes) => (detach(bytes), bytes),
    "a detached ArrayBuffer": (bytes) => (detach(bytes), bytes.buffer),
    "a detached DataView": (bytes) => [new DataView(bytes.buffer), detach(bytes)][0],
    "a view past the end of its resized buffer": (bytes) => {
      const view = resizable(bytes, true);
      view.buffer.resize(10);
      return view;
    },
  };

  test.each(Object.keys(KINDS))("is a TypeError, and never taken for empty: %s", (kind) => {
    const gone = KINDS[kind](frame.slice());
    for (const call of [
      () => compress(gone),
      () => compress(content, { dictionary: gone }),
      () => compress(content, { prefix: gone }),
      () => compressInto(content, gone),
      () => decompress(gone),
      () => decompressInto(frame, gone),
      () => new Dictionary(gone),
      () => new Compressor().push(gone),
      () => new Compressor().end(gone),
      () => new Compressor().process(content, gone),
      () => new Decompressor().push(gone),
      () => new Decompressor().process(gone, new Uint8Array(9)),
    ]) {
      expect(call, `${call}`).toThrow(/is detached, or lies outside its resized buffer/);
    }
  });

  test("after its call has returned changes nothing", () => {
    const [dictionary, chunk] = [text(5000), content.slice(0, 1000)];
    const [compressor, decompressor] = [new Compressor({ dictionary }), new Decompressor({ dictionary })];
    compressor.push(chunk);
    detach(dictionary);
    detach(chunk);
    const result = compressor.end();
    const piece = result.slice(0, 20);
    decompressor.push(piece);
    detach(piece);
    expectBytes(decompressor.push(result.subarray(20)), content.subarray(0, 1000));
  });

  test("a view that follows a resized buffer is read at its present size", () => {
    const view = resizable(content);
    view.buffer.resize(1000);
    expectFrameOf(compress(view), content.subarray(0, 1000));
  });

  describe.each([
    [ZstdCompressionStream, noise(1 << 20)],
    [ZstdDecompressionStream, concat(Array(4).fill(frame))],
  ])("while a %o is partway through it fails the stream", (Stream, input) => {
    test.each([
      ["detached", () => input.slice(), detach],
      ["shrunk", () => resizable(input), (chunk) => chunk.buffer.resize(2 * frame.length)],
      ["shrunk from under its view", () => resizable(input, true), (chunk) => chunk.buffer.resize(10)],
    ])("%s", async (_, makeChunk, spoil) => {
      const { readable, writable } = new Stream();
      const [writer, chunk] = [writable.getWriter(), makeChunk()];
      const writing = Promise.allSettled([writer.write(chunk), writer.close()]);
      await nextTask();
      spoil(chunk);
      await expect(readable.pipeTo(new WritableStream())).rejects.toThrow(/chunk/);
      expect((await writing)[0].reason).toBeInstanceOf(TypeError);
    });
  });
});

describe("output that overlaps", () => {
  const CALLS = [
    ["compressInto", content, compressInto],
    ["decompressInto", frame, decompressInto],
    ["Compressor.compressInto", content, (input, output) => new Compressor().compressInto(input, output)],
    ["Decompressor.decompressInto", frame, (input, output) => new Decompressor().decompressInto(input, output)],
    ["Compressor.process", content, (input, output) => new Compressor().process(input, output, "end").written],
    ["Decompressor.process", frame, (input, output) => new Decompressor().process(input, output).written],
  ];

  test.each(CALLS)("the input by one byte is refused by %s, and may touch it", (_, source, call) => {
    const start = content.length;
    const end = start + source.length;
    const buffer = new Uint8Array(end + content.length);
    buffer.set(source, start);
    const input = buffer.subarray(start, end);
    for (const output of [buffer.subarray(0, start + 1), new DataView(buffer.buffer, end - 1), buffer.buffer]) {
      expect(() => call(input, output)).toThrow(new RangeError("output overlaps the input"));
    }
    for (const output of [buffer.subarray(0, start), buffer.subarray(end)]) {
      const result = output.subarray(0, call(input, output));
      expectBytes(source === frame ? result : decompress(result), content);
    }
    expectBytes(input, source);
  });

  // A decoder that moves to another instance reads the option's bytes again, when output has replaced them.
  test.each(["prefix", "dictionary"])("the %s is refused", (option) => {
    const output = content.slice();
    const options = { [option]: half(output) };
    const delta = compress(otherHalf(content), options);
    expect(() => decompressInto(delta, output, options)).toThrow(new RangeError(`output overlaps the ${option}`));
    expectBytes(
      otherHalf(output).subarray(0, decompressInto(delta, otherHalf(output).fill(0), options)),
      otherHalf(content),
    );
  });
});

describe.each([
  [ZstdCompressionStream, noise(1 << 20)],
  [ZstdDecompressionStream, frame],
])("a %o", (Stream, input) => {
  const reason = new Error("No longer wanted");

  test.each([0, 1, 3])(
    "that is cancelled after %i reads fails its writes, and leaves its memory alone",
    async (reads) => {
      const { readable, writable } = new Stream({ dictionary: text(5000) });
      const [reader, writer] = [readable.getReader(), writable.getWriter()];
      const writes = Promise.allSettled([
        writer.write(input),
        writer.write(input),
        writer.write(input),
        writer.close(),
      ]);
      for (let count = 0; count < reads; count++) await reader.read();
      const cancelled = reader.cancel(reason);
      const finishHeirs = startBystanders();
      await cancelled;
      expect((await writes).slice(2).map((write) => write.reason)).toEqual([reason, reason]);
      expect((await reader.read()).done).toBe(true);
      finishHeirs();
    },
  );

  test("that is aborted while nothing reads it fails both ends", async () => {
    const { readable, writable } = new Stream();
    const writer = writable.getWriter();
    const write = writer.write(input).catch((error) => error);
    await nextTask();
    await writer.abort(reason);
    expect(await write).toBe(reason);
    await expect(readable.getReader().read()).rejects.toBe(reason);
  });

  test("that gets a chunk of the wrong type fails with a TypeError", async () => {
    await expect(pipeAll(new Stream(), [input, 7])).rejects.toThrow(TypeError);
  });
});
