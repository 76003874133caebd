// Positions past 2^31 and 2^32: as addresses in wasm memory, and as counts of a stream's bytes.

import assert from "node:assert/strict";
import { compress, Compressor, decompress, Decompressor, init } from "zestd";
import { concat, mixture } from "../../support/data.js";
import { readFrame } from "../../support/frame-reader.js";

let heapStart;
WebAssembly.Instance = class extends WebAssembly.Instance {
  get exports() {
    return heapStart ? { ...super.exports, heapAddress: () => heapStart } : super.exports;
  }
};

/** Checks that no byte changes when workspaces start at each of `addresses`. Returns the frames compared. */
export async function highAddresses(addresses, optionSets) {
  const content = mixture(200_000);
  const histories = [{}, { dictionary: content.slice(70_000, 130_000) }];
  const jobs = optionSets.flatMap((options) => histories.map((history) => ({ options, history })));
  const frames = jobs.map(({ options, history }) => compress(content, { ...options, ...history }));
  let count = 0;
  for (const [index, address] of addresses.entries()) {
    heapStart = address;
    // A new module makes the library drop its instances.
    await init({ simd: index % 2 === 0 });
    for (const [at, { options, history }] of jobs.entries()) {
      const name = `${JSON.stringify(options)} at ${address}`;
      assert.deepEqual(compress(content, { ...options, ...history }), frames[at], name);
      assert.deepEqual(decompress(frames[at], history), content, name);
      count++;
    }
  }
  return count;
}

/** Sends just over 4 GiB, zeros but for varied content across 2^31 and 2^32, through an encoder and a decoder. */
export function longStream(options) {
  const PIECE_SIZE = 1 << 17;
  const count = 2 ** 32 / PIECE_SIZE + 2;
  const varied = mixture(4 * PIECE_SIZE);
  const zeros = new Uint8Array(PIECE_SIZE);
  const pieceAt = (index) => {
    const place = (index + 2) % (2 ** 31 / PIECE_SIZE);
    return place < 4 ? varied.subarray(place * PIECE_SIZE, (place + 1) * PIECE_SIZE) : zeros;
  };
  const compressor = new Compressor({ ...options, pledgedSize: count * PIECE_SIZE, checksum: true });
  const frame = concat([
    ...Array.from({ length: count }, (_, index) => compressor.push(pieceAt(index))),
    compressor.end(),
  ]);

  const decompressor = new Decompressor();
  const output = new Uint8Array(PIECE_SIZE);
  let rest = frame;
  for (let index = 0; index < count; index++) {
    const { read, written } = decompressor.process(rest, output);
    assert(written === PIECE_SIZE && Buffer.compare(output, pieceAt(index)) === 0, `Piece ${index} is wrong`);
    rest = rest.subarray(read);
  }
  decompressor.push(rest);
  decompressor.end();
  const { contentSize, blocks } = readFrame(frame);
  const checksum = Buffer.from(frame.subarray(-4)).readUInt32LE();
  return {
    contentSize,
    checksum,
    sequenceCount: blocks.slice(-2).reduce((sum, block) => sum + (block.sequenceCount ?? 0), 0),
  };
}
