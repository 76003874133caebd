// The random choices that fuzzers make. The same seed always gives the same ones.

import { mixture, noise, seededRandom } from "../support/data.js";

const POOL_SIZE = 1 << 19;
let pools;

/** `size` bytes of `pool`, from anywhere, going round its end. Copying is far quicker than making new ones. */
function cutFrom(pool, size, random) {
  const bytes = new Uint8Array(size);
  for (let offset = 0, start = random(POOL_SIZE); offset < size; offset += POOL_SIZE - start, start = 0) {
    bytes.set(pool.subarray(start, start + size - offset), offset);
  }
  return bytes;
}

/** A function that gives integers below its argument, with methods for other choices. */
export function createRandom(seed) {
  pools ??= { noise: noise(POOL_SIZE), mixture: mixture(POOL_SIZE) };
  const random = seededRandom(seed);
  return Object.assign(random, {
    oneIn: (count) => random(count) === 0,
    pick: (choices) => choices[random(choices.length)],
    between: (min, max) => min + random(max - min + 1),
    /** From 0 to `max`, with each power of two about as likely as any other. */
    size: (max) => random(Math.min(max + 1, 2 ** (1 + random(Math.ceil(Math.log2(max + 2)))))),
    shuffled(items) {
      const result = [];
      for (const item of items) result.splice(random(result.length + 1), 0, item);
      return result;
    },
    noise: (size) => cutFrom(pools.noise, size, random),
    mixture: (size) => cutFrom(pools.mixture, size, random),
  });
}
