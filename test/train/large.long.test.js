import { expect, it } from "vitest";
import { trainDictionary } from "zestd/train";
import { chunks, noise } from "../support/data.js";
import { contains, expectExchangeable } from "./support.js";

// Noise has the most distinct strings, so cover's tables are at their largest and pass 2 GiB.
it.each([{ algorithm: "fastcover", f: 31 }, { algorithm: "cover" }])(
  "$algorithm draws on all parts of more samples than it can hold",
  (options) => {
    const samples = chunks(noise(160 << 20), 4096);
    const ending = noise(100, 2);
    for (const sample of samples.slice(-100)) sample.set(ending);
    const dictionary = trainDictionary(samples, { ...options, k: 500, d: 8 });
    expect(contains(dictionary, ending)).toBe(true);
    expectExchangeable(dictionary, samples.slice(-2));
  },
);
