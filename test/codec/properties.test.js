// Seeded cases over parameters, data, chunks and flushes. properties.slow.test.js runs more and larger ones.

import { expect, test } from "vitest";
import { compressBound, Compressor, Decompressor } from "zestd";
import { concat, seededRandom } from "../support/data.js";
import { processDecompressor } from "../support/drive.js";
import { expectBytes } from "../support/expect.js";
import { readSequences } from "../support/frame-reader.js";
import { expectFrame, roundTrip } from "../support/round-trip.js";
import { randomCase, streamCase } from "./random-cases.js";

const compressor = new Compressor();

test.each(Array.from({ length: 150 }, (_, seed) => seed))("case %i", (seed) => {
  const random = seededRandom(seed);
  const sample = randomCase(seed, 16);
  const { data, options, history, parts } = sample;

  expect(roundTrip(data, options).length).toBeLessThanOrEqual(compressBound(data.length));

  const frame = expectFrame(streamCase(sample, seed, compressor), data, history);
  const decompressor = new Decompressor({ dictionary: history });
  const chunkSize = () => 1 + random(2 ** random(14));
  expectBytes(processDecompressor(decompressor, frame, chunkSize, 100 + random(5000)), data);

  // Each flush brings out all that came before it.
  for (const part of parts) {
    expectBytes(decompressor.push(concat([compressor.push(part), compressor.flush()])), part);
  }
  decompressor.dispose();

  if (history) return;
  const { windowSize, sequences } = readSequences(frame);
  expect(sequences.filter(({ offset }) => offset > windowSize)).toEqual([]);
});
