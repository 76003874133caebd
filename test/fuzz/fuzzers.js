// The fuzzers, and the counters that their threads share.

/** `load` gives a function that runs one round. `cases` is the size of the default run. */
export const FUZZERS = {
  decoder: { cases: 100_000, load: async () => (await import("./decoder.js")).decoderRound },
  encoder: { cases: 3000, load: async () => (await import("./encoder.js")).encoderRound },
  seekable: { cases: 5000, load: async () => (await import("./seekable.js")).seekableRound },
};

export const NEXT_ROUND = 0;
export const CASES_DONE = 1;
/** From here on, the round that each thread is in. */
export const FIRST_HEARTBEAT = 2;
