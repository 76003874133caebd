// A match that a lazy finder proposes, packed in one integer: its length above its offset value.

import { commonLength, highBit } from "../common/bytes";
import { REPEAT_CODES } from "../common/format";

export const MIN_LAZY_MATCH: u32 = 4;
/** Stands for no match. Any real one is longer and scores higher. */
export const NO_MATCH: u64 = ((<u64>(MIN_LAZY_MATCH - 1)) << 32) | 0x80000000;
/** What a matched byte is taken to save, in the unit of an offset's bits. */
export const BYTE_SCORE: i32 = 4;


@inline
export function packMatch(length: u32, offsetValue: u32): u64 {
  return ((<u64>length) << 32) | offsetValue;
}


@inline
export function lengthOf(match: u64): u32 {
  return <u32>(match >> 32);
}


@inline
export function offsetValueOf(match: u64): u32 {
  return <u32>match;
}

/** Roughly the bits that a match saves. */
@inline
export function scoreOf(match: u64): i32 {
  return <i32>lengthOf(match) * BYTE_SCORE - <i32>highBit(offsetValueOf(match));
}

/** The match of `position` with `candidate` if it is longer than `best` and worth its offset; else `best`. */
@inline
export function improve(best: u64, position: usize, candidate: usize, end: usize): u64 {
  // A longer match must agree on the 4 bytes that end one past the best length.
  const probe = lengthOf(best) - 3;
  if (load<u32>(candidate + probe) != load<u32>(position + probe)) return best;
  const match = packMatch(commonLength(position, candidate, end), <u32>(position - candidate) + REPEAT_CODES);
  return lengthOf(match) > lengthOf(best) && scoreOf(match) > scoreOf(best) ? match : best;
}
