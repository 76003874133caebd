import { concat, edited, mixture, noise, periodic, recurring, seededRandom, table, text } from "../support/data.js";

/** Kinds of input, by name. Each takes a size and a seed. The later ones are those that slow a match finder down. */
export const SHAPES = {
  text,
  mixture,
  table,
  "recurring offsets": recurring,
  noise,
  "one run": (size) => new Uint8Array(size).fill(97),
  "long runs": (size, seed = 1) => {
    const random = seededRandom(seed);
    const bytes = new Uint8Array(size);
    for (let index = 0; index < size; index += 1 + random(10_000)) bytes[index] = 1 + random(3);
    return bytes;
  },
  "a short period": (size, seed = 1) => periodic(size, 2 + (seed % 30), seed),
  "two letters": (size, seed) => noise(size, seed).map((byte) => byte & 1),
  "near-duplicates": (size, seed = 1) => {
    const page = text(3000, seed);
    const copies = Array.from({ length: size / 2900 + 1 }, (_, index) => edited(page, 3, seed + index));
    return concat(copies).subarray(0, size);
  },
};
