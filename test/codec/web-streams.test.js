import { setImmediate } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { compress, ZstdCompressionStream, ZstdDecompressionStream } from "zestd";
import { chunks, concat, mixture, noise, text } from "../support/data.js";
import { pipeAll } from "../support/drive.js";
import { expectBytes, expectRejection } from "../support/expect.js";
import { FrameBuilder } from "../support/frame-builder.js";
import { readFrame } from "../support/frame-reader.js";
import { expectFrame } from "../support/round-trip.js";
import { BLOCK_SIZE } from "./lengths.js";

const data = mixture(400_000);

/** 256 KiB that expand to 8 GiB. */
const bomb = new FrameBuilder();
for (let count = 0; count < 65_536; count++) bomb.block("rle", Uint8Array.of(1), BLOCK_SIZE);
const bombFrame = bomb.finish().frame;

/** Whether `promise` settles once the streams have done all that they can. */
async function settles(promise) {
  const pending = Symbol();
  const outcome = promise.catch(() => {});
  return (await Promise.race([outcome, setImmediate().then(() => setImmediate(pending))])) !== pending;
}

test("the two streams join up, and take a Response's body", async () => {
  const body = new Response(data).body
    .pipeThrough(new ZstdCompressionStream())
    .pipeThrough(new ZstdDecompressionStream());
  expectBytes(new Uint8Array(await new Response(body).arrayBuffer()), data);
});

describe("ZstdCompressionStream", () => {
  test("makes one frame with its options", async () => {
    const stream = new ZstdCompressionStream({ level: 6, checksum: true, pledgedSize: data.length });
    const frame = expectFrame(await pipeAll(stream, chunks(data, 30_001)), data);
    expect(readFrame(frame)).toMatchObject({ hasChecksum: true, contentSize: data.length });
  });

  test("makes a frame of no chunks, and of empty ones", async () => {
    for (const pieces of [[], [new Uint8Array(0), ""]]) {
      expectFrame(await pipeAll(new ZstdCompressionStream(), pieces), new Uint8Array(0));
    }
  });

  test("takes strings and every kind of bytes", async () => {
    const pieces = ["a\ud83d", "\ude00", Uint8Array.of(98).buffer, new DataView(Uint8Array.of(0, 99).buffer, 1)];
    expectFrame(await pipeAll(new ZstdCompressionStream(), pieces), Buffer.from("a😀bc"));
  });

  test("fails when the pledged size is not kept", async () => {
    for (const pledgedSize of [data.length - 1, data.length + 1]) {
      await expectRejection(pipeAll(new ZstdCompressionStream({ pledgedSize }), [data]), "size_mismatch");
    }
  });
});

describe("ZstdDecompressionStream", () => {
  test("gives out a flushed block before the stream ends", async () => {
    const { readable, writable } = new ZstdDecompressionStream();
    const { frame } = new FrameBuilder().raw(text(50)).raw(text(0)).finish();
    await writable.getWriter().write(frame.subarray(0, -3));
    expectBytes((await readable.getReader().read()).value, text(50));
  });

  test("gives out whole frames before the error in what follows them", async () => {
    const pieces = [];
    const readAll = async () => {
      const source = ReadableStream.from([concat([compress(data), text(9)])]);
      for await (const piece of source.pipeThrough(new ZstdDecompressionStream())) pieces.push(piece);
    };
    await expectRejection(readAll(), "trailing_data");
    expectBytes(concat(pieces), data);
  });

  test("a chunk that expands to gigabytes is decoded only as it is read", async () => {
    const { readable, writable } = new ZstdDecompressionStream();
    const before = process.memoryUsage().rss;
    const write = writable.getWriter().write(bombFrame);
    const reader = readable.getReader();
    for (let count = 0; count < 100; count++) expect((await reader.read()).value.length).toBeLessThanOrEqual(1 << 20);
    expect(await settles(write)).toBe(false);
    expect(process.memoryUsage().rss - before).toBeLessThan(1 << 28);
    await reader.cancel();
    expect(await settles(write)).toBe(true);
  });

  test("maxOutputSize stops it, with no byte too many", async () => {
    let size = 0;
    const counter = new WritableStream({ write: (piece) => void (size += piece.length) });
    const stream = new ZstdDecompressionStream({ maxOutputSize: 1_000_000 });
    await expectRejection(ReadableStream.from([bombFrame]).pipeThrough(stream).pipeTo(counter), "output_too_large");
    expect(size).toBeLessThanOrEqual(1_000_000);
  });
});

const incompressible = noise(2 << 20);

describe.each([
  ["ZstdCompressionStream", ZstdCompressionStream, incompressible],
  ["ZstdDecompressionStream", ZstdDecompressionStream, compress(incompressible)],
])("%s", (_, Stream, input) => {
  const reason = new Error("enough");

  test("stops pulling from its source while nobody reads, and loses nothing", async () => {
    const pieces = chunks(input, 16_384);
    let pulled = 0;
    const source = new ReadableStream({
      pull: (controller) => (pulled < pieces.length ? controller.enqueue(pieces[pulled++]) : controller.close()),
    });
    const readable = source.pipeThrough(new Stream());
    await settles(new Promise(() => {}));
    expect(pulled).toBeLessThan(pieces.length / 2);
    expectBytes(new Uint8Array(await new Response(readable).arrayBuffer()), await pipeAll(new Stream(), [input]));
  });

  test("pauses inside one large chunk, where a cancel reaches the writer", async () => {
    const { readable, writable } = new Stream();
    const write = writable.getWriter().write(input);
    expect(await settles(write)).toBe(false);
    await readable.cancel(reason);
    await expect(write).rejects.toBe(reason);
  });

  test("an abort reaches the reader, even while a write is paused", async () => {
    const { readable, writable } = new Stream();
    const writer = writable.getWriter();
    expect(await settles(writer.write(input))).toBe(false);
    expect(await settles(writer.abort(reason))).toBe(true);
    await expect(new Response(readable).arrayBuffer()).rejects.toBe(reason);
  });

  test("a cancel reaches the source of a pipe", async () => {
    const cancelled = new Promise((cancel) => new ReadableStream({ cancel }).pipeThrough(new Stream()).cancel(reason));
    await expect(cancelled).resolves.toBe(reason);
  });

  test("a chunk of the wrong type fails both ends", async () => {
    const { readable, writable } = new Stream();
    await expect(writable.getWriter().write(42)).rejects.toThrow(TypeError);
    await expect(readable.getReader().read()).rejects.toThrow(TypeError);
  });

  test("every piece has bytes, and owns its buffer", async () => {
    const sizes = [];
    for await (const piece of ReadableStream.from(chunks(input, 50_000)).pipeThrough(new Stream())) {
      sizes.push([piece.length, piece.buffer.byteLength]);
    }
    expect(sizes.length).toBeGreaterThan(1);
    expect(sizes.filter(([length, room]) => length === 0 || length !== room)).toEqual([]);
  });
});
