// Streams of gibibytes between the library and the zstd command, by way of a file.

import { peakResidentBytes, wasmBytes } from "./measure.js";
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createReadStream, createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { Compressor, Decompressor } from "zestd";
import * as contents from "./long-content.js";

const { PIECE_SIZE } = contents;

/** Reads `chunks` to their end, and checks that they are the first `count` pieces of `content`. */
async function compare(chunks, content, count) {
  let position = 0;
  let expected;
  for await (let chunk of chunks) {
    while (chunk.length > 0) {
      const offset = position % PIECE_SIZE;
      if (offset === 0) expected = contents[content](position / PIECE_SIZE);
      const size = Math.min(chunk.length, PIECE_SIZE - offset);
      if (Buffer.compare(chunk.subarray(0, size), expected.subarray(offset, offset + size)) !== 0) {
        assert.fail(`The content is wrong in the ${size} bytes at ${position}`);
      }
      chunk = chunk.subarray(size);
      position += size;
    }
  }
  assert.equal(position, count * PIECE_SIZE);
}

/** Runs zstd beside `use`, which gets its process. */
async function withZstd(flags, use) {
  const child = spawn("zstd", ["-q", ...flags], { stdio: ["pipe", "pipe", "inherit"] });
  const [[status]] = await Promise.all([once(child, "close"), use(child)]);
  assert.equal(status, 0);
}

/** The memory figures of a run: wasm memory a tenth of the way and at the end, and the resident peak. */
function memoryWatch(count) {
  let early;
  return {
    at(index) {
      if (index >= count / 10) early ??= wasmBytes();
    },
    result: () => ({ early, late: wasmBytes(), peak: peakResidentBytes() }),
  };
}

export async function encode(path, content, count, options) {
  const compressor = new Compressor(options);
  const watch = memoryWatch(count);
  await pipeline(function* () {
    for (let index = 0; index < count; index++) {
      watch.at(index);
      yield compressor.push(contents[content](index));
    }
    yield compressor.end();
  }, createWriteStream(path));
  return watch.result();
}

export async function decode(path, content, count, options) {
  const decompressor = new Decompressor(options);
  const watch = memoryWatch(count);
  const output = new Uint8Array(PIECE_SIZE);
  async function* chunks() {
    let total = 0;
    for await (let input of createReadStream(path)) {
      for (let result; input.length > 0 || result.written === output.length; input = input.subarray(result.read)) {
        result = decompressor.process(input, output);
        watch.at((total += result.written) / PIECE_SIZE);
        yield output.subarray(0, result.written);
      }
    }
    decompressor.end();
  }
  await compare(chunks(), content, count);
  return watch.result();
}

export function zstdEncode(path, content, count, flags) {
  const pieces = function* () {
    for (let index = 0; index < count; index++) yield contents[content](index);
  };
  return withZstd(["--single-thread", "-f", "-o", path, ...flags], (child) => pipeline(pieces, child.stdin));
}

export function zstdDecode(path, content, count) {
  return withZstd(["-dc", "--long=31", path], (child) => compare(child.stdout, content, count));
}
