// Jobs whose cost must grow no faster than their size.

import { peakResidentBytes, processorSeconds } from "./measure.js";
import { compress, Compressor, decompress, Decompressor } from "zestd";
import { concat, noise, text } from "../../support/data.js";
import { emptyThings } from "./forged.js";
import { talkOnStreams } from "./leaks.js";

/** Content on which searches are at their worst. */
const CONTENTS = {
  "one byte": (size) => new Uint8Array(size).fill(1, -1),
  "two symbols": (size) => noise(size).map((byte) => byte & 1),
  "a short period with rare faults": (size) => noise(size).map((byte, index) => (index % 509 === 0 ? byte : index % 7)),
  "runs of rising length": (size) =>
    Uint8Array.from({ length: size }, (_, index) => Number(Math.sqrt(index) % 1 === 0)),
};

/** Each prepares a job of `size`, and returns the function that does it. */
const JOBS = {
  "empty frames and blocks": (size) => () => emptyThings(size),
  "streams open at once": (size) => () => talkOnStreams(size),
  "a stream in single bytes": (size) => {
    const content = text(size);
    return () => {
      const [compressor, decompressor] = [new Compressor(), new Decompressor()];
      for (let index = 0; index <= size; index++) {
        const output = index < size ? compressor.push(content.subarray(index, index + 1)) : compressor.end();
        for (let offset = 0; offset < output.length; offset++) decompressor.push(output.subarray(offset, offset + 1));
      }
      decompressor.end();
    };
  },
  "frames of no stated size in one call": (size) => {
    const input = concat(Array(size).fill(compress(text(200), { contentSizeFlag: false })));
    return () => decompress(input);
  },
  "the worst content for searches": (size, options) => {
    const contents = Object.values(CONTENTS).map((make) => make(size));
    return () => contents.map((content) => decompress(compress(content, options)));
  },
};

/** The processor time of a job, the less of two runs, and the peak memory of the process. */
export function cost(name, size, options) {
  const job = JOBS[name](size, options);
  const times = [0, 1].map(() => {
    const start = processorSeconds();
    job();
    return processorSeconds() - start;
  });
  return { seconds: Math.min(...times), memory: peakResidentBytes() };
}
