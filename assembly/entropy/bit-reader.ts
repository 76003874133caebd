// A backward bit stream is read through one integer, the cursor: the index of the next bit,
// counted from a base address. It falls as bits are read. A stream that starts at bit `first` is
// exactly used up when the cursor is `first - 1`.

/** The fewest valid bits that `peekBits` returns. */
export const PEEKED_BITS: u32 = 57;

/** The cursor for a stream whose last byte, not 0, is at `base + lastIndex`. */
@inline
export function openStream(base: usize, lastIndex: u32): i32 {
  // The highest set bit only marks the end.
  return lastIndex * 8 + 30 - clz<u32>(load<u8>(base + lastIndex));
}

/** The next bits, first one highest. Reads the 7 bytes below the cursor's byte. */
@inline
export function peekBits(base: usize, cursor: i32): u64 {
  return load<u64>(base + (cursor >> 3) - 7) << u64(~cursor & 7);
}

/** The highest `count` bits, for a count from 0 to 32. */
@inline
export function topBits(bits: u64, count: u32): u32 {
  return <u32>((bits >> 1) >> (<u64>~count));
}
