// Bit streams, for building and reading frames. Clarity comes before speed.

/** `value` as `size` little-endian bytes. */
export function littleEndian(value, size) {
  return Uint8Array.from({ length: size }, (_, index) => Number((BigInt(value) >> BigInt(8 * index)) & 0xffn));
}

/** Packs `[value, bitCount]` fields from the lowest bit up, and pads the last byte with zeros. */
export function packBits(fields) {
  const bytes = new Uint8Array(Math.ceil(fields.reduce((sum, [, count]) => sum + count, 0) / 8));
  let position = 0;
  for (let [value, count] of fields) {
    if (!(value >= 0 && value < 2 ** count)) throw new RangeError(`${value} does not fit ${count} bits`);
    for (; count > 0; count--, position++, value = Math.floor(value / 2)) {
      bytes[position >> 3] |= (value & 1) << (position & 7);
    }
  }
  return bytes;
}

/** A backward stream with its end mark. `fields` are in the order in which a decoder reads them. */
export function packBackward(fields) {
  return packBits([...fields.toReversed(), [1, 1]]);
}

/** The `count` bits that start at bit `position`. */
export function bitsAt(bytes, position, count) {
  let value = 0;
  for (let bit = position + count - 1; bit >= position; bit--) value = value * 2 + ((bytes[bit >> 3] >> (bit & 7)) & 1);
  return value;
}

/** Returns a function that reads the next `count` bits of a backward stream. */
export function backwardReader(bytes) {
  let position = (bytes.length - 1) * 8 + highBit(bytes.at(-1));
  return (count) => bitsAt(bytes, (position -= count), count);
}

export function highBit(value) {
  return 31 - Math.clz32(value);
}
