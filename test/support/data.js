// Seeded inputs of several kinds. The same seed always gives the same bytes.

/** Returns a function that gives integers below its argument. */
export function seededRandom(seed) {
  let state = seed >>> 0;
  return (limit) => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return Math.floor((((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32) * limit);
  };
}

export function noise(size, seed = 1) {
  const random = seededRandom(seed);
  const bytes = new Uint8Array(size);
  for (let index = 0; index < size; index++) bytes[index] = random(256);
  return bytes;
}

const vocabularyRandom = seededRandom(0);
const LETTERS = "etaoinshrdlcumwfgypbvkjxqz";
const WORDS = Array.from({ length: 4000 }, () =>
  Array.from({ length: 2 + vocabularyRandom(8) }, () => LETTERS[vocabularyRandom(1 + vocabularyRandom(26))]).join(""),
);

function word(random) {
  return WORDS[random(1 + random(1 + random(WORDS.length)))];
}

/** Made-up prose, which compresses about as well as real prose. */
export function text(size, seed = 1) {
  const random = seededRandom(seed);
  const bytes = Buffer.alloc(size);
  for (let offset = 0; offset < size;)
    offset += bytes.write(word(random) + (random(12) ? " " : ".\n"), offset, "latin1");
  return new Uint8Array(bytes);
}

/** JSON messages of a few hundred bytes with a common shape, as a dictionary wants them. */
export function messages(count, seed = 1) {
  const random = seededRandom(seed);
  return Array.from({ length: count }, () => {
    const items = Array.from({ length: 1 + random(5) }, () => ({
      product: word(random),
      quantity: 1 + random(9),
      price: { amount: random(10000), currency: ["EUR", "USD", "JPY"][random(3)] },
    }));
    const status = ["pending", "shipped", "delivered", "returned"][random(4)];
    return new TextEncoder().encode(JSON.stringify({ order: random(1e9), customer: word(random), status, items }));
  });
}

/** Stretches of prose, noise, runs, skewed bytes and near copies, of lengths from 1 to 128 KiB. */
export function mixture(size, seed = 1) {
  const random = seededRandom(seed);
  const bytes = new Uint8Array(size);
  for (let start = 0; start < size;) {
    const length = Math.min(size - start, 1 + random(2 ** random(18)));
    const end = start + length;
    const kind = random(start > 0 ? 7 : 5);
    if (kind < 2) bytes.set(text(length, random(2 ** 32)), start);
    else if (kind === 2) bytes.set(noise(length, random(2 ** 32)), start);
    else if (kind === 3) bytes.fill(random(3), start, end);
    else if (kind === 4) {
      const alphabet = 2 + random(2 ** random(8));
      for (let index = start; index < end; index++) bytes[index] = random(1 + random(alphabet));
    } else {
      const offset = 1 + random(Math.min(start, 2 ** random(21)));
      const fidelity = 2 ** (1 + random(20));
      for (let index = start; index < end; index++)
        bytes[index] = random(fidelity) ? bytes[index - offset] : random(256);
    }
    start = end;
  }
  return bytes;
}

/** `period` bytes of noise, over and over. */
export function periodic(size, period, seed = 1) {
  return new Uint8Array(Buffer.alloc(size, noise(period, seed)));
}

/** Short matches that return to a few recent offsets, often with no literal between them. */
export function recurring(size, seed = 1) {
  const random = seededRandom(seed);
  const bytes = noise(size, seed);
  let recent = [100, 200, 300];
  for (let position = 1000; position < size; position += random(2) * random(4)) {
    const offset = [...recent, recent[0] - 1 || 9, 1 + random(1000)][random(5)];
    recent = [...new Set([offset, ...recent])].slice(0, 3);
    for (const end = position + 3 + random(20); position < end; position++) bytes[position] = bytes[position - offset];
    // Fresh bytes keep the matches from all becoming copies of each other.
    if (!random(8)) position += 20;
  }
  return bytes;
}

/** Rows of 32-bit numbers: a counter, a slow walk, a category and a measurement. */
export function table(size, seed = 1) {
  const random = seededRandom(seed);
  const bytes = Buffer.alloc(size + 16);
  for (let offset = 0, walk = 1e6; offset < size; offset += 16) {
    const row = [offset / 16, (walk += random(9) - 4), random(1 + random(12)) * 1000, random(4096)];
    for (const [column, value] of row.entries()) bytes.writeInt32LE(value, offset + column * 4);
  }
  return new Uint8Array(bytes.subarray(0, size));
}

/** A later version of `bytes`, with `count` small insertions and deletions spread over it. */
export function edited(bytes, count, seed = 1) {
  const random = seededRandom(seed);
  const parts = chunks(bytes, Math.ceil(bytes.length / count));
  return concat(parts.flatMap((part) => [part.subarray(random(16)), text(random(16), random(2 ** 32))]));
}

export function concat(pieces) {
  return new Uint8Array(Buffer.concat(pieces));
}

/** Cuts `bytes` into views of `size` bytes, or of the sizes that a function gives. */
export function chunks(bytes, size) {
  const pieces = [];
  for (let start = 0; start < bytes.length;) {
    const end = start + (typeof size === "function" ? size() : size);
    pieces.push(bytes.subarray(start, end));
    start = end;
  }
  return pieces;
}
