// The codes of sequences and their predefined distributions (RFC 8878, sections 3.1.1.3.2 and 3.1.1.5).

function times(count, value) {
  return Array(count).fill(value);
}

function field(name, first, extraBits, maxAccuracy, accuracy, probabilities) {
  let next = first;
  const baselines = extraBits.map((bits) => (next += 2 ** bits) - 2 ** bits);
  const codeOf = (value) => baselines.findLastIndex((baseline) => baseline <= value);
  return { name, extraBits, baselines, codeOf, maxAccuracy, predefined: { accuracy, probabilities } };
}

export const LITERAL_LENGTH = field(
  "literalLength",
  0,
  [...times(16, 0), 1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16],
  9,
  6,
  [4, 3, ...times(11, 2), 1, 1, 1, ...times(9, 2), 3, 2, ...times(5, 1), ...times(4, -1)],
);
export const OFFSET = field("offsetValue", 1, [...Array(32).keys()], 8, 5, [
  ...times(6, 1),
  ...times(3, 2),
  ...times(15, 1),
  ...times(5, -1),
]);
export const MATCH_LENGTH = field(
  "matchLength",
  3,
  [...times(32, 0), 1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16],
  9,
  6,
  [1, 4, 3, ...times(6, 2), ...times(37, 1), ...times(7, -1)],
);

/** In the order of their tables in a block. Each `name` is that of a sequence's property. */
export const FIELDS = [LITERAL_LENGTH, OFFSET, MATCH_LENGTH];
// Indexes into FIELDS, in the order in which a stream has them.
export const EXTRA_BITS_ORDER = [1, 2, 0];
export const UPDATE_ORDER = [0, 2, 1];

// By their numbers in the format.
export const BLOCK_TYPES = ["raw", "rle", "compressed", "reserved"];
export const LITERALS_TYPES = ["raw", "rle", "huffman", "treeless"];
export const TABLE_MODES = ["predefined", "rle", "fse", "repeat"];

export const FIRST_REPEATS = [1, 4, 8];

/** The repeat offsets after a sequence. The first of them is its offset. */
export function followRepeats(repeats, { literalLength, offsetValue }) {
  if (offsetValue > 3) return [offsetValue - 3, repeats[0], repeats[1]];
  const choice = literalLength > 0 ? offsetValue - 1 : offsetValue;
  if (choice === 3) return [repeats[0] - 1, repeats[0], repeats[1]];
  return [repeats[choice], ...repeats.toSpliced(choice, 1)];
}
