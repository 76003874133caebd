// Content to compress: stretches of the kinds on which match finders and entropy coders turn.

import { randomCode } from "./valid-tables.js";

/** Copies `length` bytes from `offset` back, as a match does. */
export function repeat(bytes, start, length, offset) {
  for (let done = 0, step = offset; done < length; done += step, step = done + offset) {
    bytes.copyWithin(start + done, start - offset, start - offset + Math.min(step, length - done));
  }
}

/** Short matches at a few offsets with few literals between: repeat codes, and blocks full of sequences. */
function fillWithSequences(bytes, start, end, random) {
  const offsets = Array.from({ length: 1 + random(5) }, () => 1 + random.size(start - 1));
  const [maxLiterals, maxMatch] = [1 + random.size(20), 1 + random.size(40)];
  const turnover = 1 + random.size(30);
  for (let position = start; position < end;) {
    for (let count = random(maxLiterals); count > 0 && position < end; count--) bytes[position++] = random(256);
    if (random.oneIn(turnover)) offsets[random(offsets.length)] = 1 + random(position);
    const offset = random.pick(offsets);
    for (let count = 3 + random(maxMatch); count > 0 && position < end; count--, position++) {
      bytes[position] = bytes[position - offset];
    }
  }
}

/** Bytes in about the proportions for which some Huffman code is the best. */
function fillByCode(bytes, start, end, random) {
  const { weights } = randomCode(random);
  const deck = weights.flatMap((weight, symbol) => Array((1 << weight) >> 1).fill(symbol));
  for (let index = start; index < end; index++) bytes[index] = random.pick(deck);
}

/** Records that count, as text or in binary, and now and then start over. */
function fillWithCounter(bytes, start, end, random) {
  const radix = random.pick([2, 10, 10, 16, 256]);
  const record = random.noise(random.between(4, 12) + (random.oneIn(4) ? random(60) : 0));
  const digits = Array.from({ length: Math.min(record.length, 6) }, (_, place) => place);
  if (random.oneIn(2)) digits.reverse();
  const cycle = random.oneIn(4) ? 1 + random.size(10_000) : Infinity;
  for (let index = start, count = random.size(100_000); index < end; index += record.length, count++) {
    for (let place = 0, rest = count % cycle; place < digits.length; place++, rest = Math.floor(rest / radix))
      record[digits[place]] = rest % radix;
    bytes.set(record.subarray(0, end - index), index);
  }
}

/** Each fills `bytes` from `start`, which is above 0, to `end`. */
const STRETCHES = [
  (bytes, start, end, random) => bytes.set(random.mixture(end - start), start),
  (bytes, start, end, random) => bytes.set(random.noise(end - start), start),
  (bytes, start, end, random) => bytes.fill(random.pick([0, 0xff, bytes[start - 1]]), start, end),
  (bytes, start, end, random) => repeat(bytes, start, end - start, 1 + random.size(start - 1)),
  // At the edge of a window.
  (bytes, start, end, random) =>
    repeat(bytes, start, end - start, Math.min(start, 2 ** random.between(10, 17) + random(5) - 2)),
  // Few symbols, or very skewed ones.
  (bytes, start, end, random) => {
    const symbolCount = 2 + random.size(254);
    const isSkewed = random.oneIn(2);
    for (let index = start; index < end; index++) {
      bytes[index] = isSkewed ? Math.clz32(random(2 ** 32)) : random(symbolCount);
    }
  },
  fillByCode,
  fillWithCounter,
  fillWithSequences,
  fillWithSequences,
];

/** `size` bytes that may repeat parts of `history`. */
export function randomContent(random, size, history = new Uint8Array(0)) {
  if (random.oneIn(16)) return random.noise(size);
  const bytes = new Uint8Array(history.length + size);
  bytes.set(history);
  const stretches = random.oneIn(2) ? STRETCHES : [0, 1, 2].map(() => random.pick(STRETCHES));
  const maxLength = random.pick([size, size, size >> 4]);
  bytes[history.length] = random(256);
  for (let start = Math.max(history.length, 1), end; start < bytes.length; start = end) {
    end = Math.min(bytes.length, start + 1 + random.size(maxLength));
    random.pick(stretches)(bytes, start, end, random);
  }
  return bytes.subarray(history.length);
}
