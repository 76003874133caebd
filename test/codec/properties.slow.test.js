// Larger seeded cases, against native libzstd. Its streaming decoder keeps no more than the stated window.

import { test } from "vitest";
import { Compressor } from "zestd";
import { describeEachBuild } from "../support/builds.js";
import { concat, seededRandom } from "../support/data.js";
import { pushAll } from "../support/drive.js";
import { expectBytes } from "../support/expect.js";
import { binding } from "../support/native.js";
import { STRATEGIES } from "../support/round-trip.js";
import { randomCase, streamCase } from "./random-cases.js";

const { CParameter, EndDirective } = binding;
const seeds = (count, first) => Array.from({ length: count }, (_, index) => first + index);
const room = new Uint8Array(1 << 16);

/** Calls `step` with the unread input until it has taken all and has nothing left to write. Returns all that it wrote to `room`. */
function drive(input, step) {
  const pieces = [];
  for (;;) {
    const [remaining, written, read] = step(input);
    pieces.push(room.slice(0, written));
    input = input.subarray(read);
    if (input.length === 0 && remaining === 0) return concat(pieces);
    if (written + read === 0) throw new Error("libzstd makes no progress");
  }
}

function nativeDecompress(frame, history) {
  const context = new binding.DCtx();
  if (history) context.loadDictionary(history);
  return drive(frame, (input) => context.decompressStream(room, input.subarray(0, 999)));
}

/** Sets those of a case's options that libzstd's stable interface has. */
function nativeCompress({ options, parts, history }) {
  const { level, checksum, strategy, longDistance, ...others } = options;
  const parameters = {
    ...others,
    compressionLevel: level,
    checksumFlag: checksum,
    strategy: strategy && STRATEGIES.indexOf(strategy) + 1,
    enableLongDistanceMatching: longDistance && 1,
    windowLog: options.windowLog ?? 19,
  };
  const context = new binding.CCtx();
  for (const [name, value] of Object.entries(parameters)) {
    if (name in CParameter && value !== undefined) context.setParameter(CParameter[name], Number(value));
  }
  if (history) context.loadDictionary(history);
  const write = (part, directive) => drive(part, (input) => context.compressStream2(room, input, directive));
  return concat([
    ...parts.map((part) => write(part, EndDirective.flush)),
    write(room.subarray(0, 0), EndDirective.end),
  ]);
}

const compressor = new Compressor();

test.each(seeds(400, 10_000))("libzstd decodes case %i", (seed) => {
  const sample = randomCase(seed, 19);
  expectBytes(nativeDecompress(streamCase(sample, seed, compressor), sample.history), sample.data);
});

const theirs = seeds(150, 20_000).map((seed) => {
  const sample = randomCase(seed, 18);
  return { ...sample, frame: nativeCompress(sample) };
});

describeEachBuild((api) => {
  test("decodes libzstd's frames for random cases", () => {
    const random = seededRandom(1);
    const decompressor = new api.Decompressor();
    for (const { frame, data, history: dictionary } of theirs) {
      expectBytes(api.decompress(frame, { dictionary }), data);
      decompressor.reset({ dictionary });
      expectBytes(
        pushAll(decompressor, frame, () => 1 + random(2 ** random(17))),
        data,
      );
    }
  });
});
