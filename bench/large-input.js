// Hundreds of megabytes of input, made from the files that the other benchmarks measure.

import { loadFiles } from "./inputs.js";

/** Yields chunks of `size` bytes in all. Each pass over the files has its bytes renamed, so it repeats no earlier one. */
export function* largeInput(size) {
  const pass = Buffer.concat(loadFiles().map(({ bytes }) => bytes));
  for (let round = 0; size > 0; round++, size -= pass.length) {
    const chunk = Buffer.from(pass.subarray(0, Math.min(size, pass.length)));
    for (let index = 0; round > 0 && index < chunk.length; index++) chunk[index] ^= round;
    yield chunk;
  }
}
