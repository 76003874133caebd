// The row finder: a hash picks a row of 16, 32 or 64 positions, and 8 more bits of it are a tag
// that one vector comparison matches against the whole row.
//
// A row is a ring that fills downwards. Its slot 0 holds no position: that tag is the newest slot.

import { splatByte } from "../common/bytes";
import { improve, lengthOf } from "./candidate";
import { hash, hashShift, MatchIndex } from "./index";

const TAG_BITS: u32 = 8;

/** The row's number above the tag. */
@inline
function rowHash(index: MatchIndex, position: usize): u32 {
  return hash(load<u64>(position), index.multiplier, hashShift(index.headLog - index.rowLog + TAG_BITS));
}

/** A bit for each of the 16 tags at `tags` that equals `tag`. */
@inline
function matchingTags(tags: usize, tag: u32): u64 {
  if (ASC_FEATURE_SIMD) return <u32>i8x16.bitmask(i8x16.eq(v128.load(tags), i8x16.splat(<i8>tag)));
  return (
    zeroBytes(load<u64>(tags) ^ splatByte(tag & 0xff)) | (zeroBytes(load<u64>(tags, 8) ^ splatByte(tag & 0xff)) << 8)
  );
}

/** A bit for each byte of `word` that is 0. */
@inline
function zeroBytes(word: u64): u64 {
  const low: u64 = 0x7f7f7f7f7f7f7f7f;
  return (~(((word & low) + low) | word | low) * 0x0002040810204081) >> 56;
}


@inline
export function indexRows(index: MatchIndex, end: usize, rowLog: u32): void {
  const lastSlot: u32 = (1 << rowLog) - 1;
  const tags = index.links;
  const heads = index.heads;
  const multiplier = index.multiplier;
  const shift = hashShift(index.headLog - rowLog + TAG_BITS);
  for (let position = index.next; position < end; position++) {
    const hashed = hash(load<u64>(position), multiplier, shift);
    const row = (hashed >> TAG_BITS) << rowLog;
    const newest: u32 = load<u8>(tags + row);
    const slot = select(newest - 1, lastSlot, newest > 1);
    store<u8>(tags + row, slot);
    store<u8>(tags + row + slot, hashed);
    store<u32>(heads + ((row + slot) << 2), position);
  }
  index.next = end;
}

/** Improves on `best` with the entries from `floor` up. Adding `base` to an entry gives its address. */
@inline
export function searchRow(
  index: MatchIndex,
  base: usize,
  floor: usize,
  position: usize,
  end: usize,
  best: u64,
  rowLog: u32,
): u64 {
  const rowSize: u32 = 1 << rowLog;
  const hashed = rowHash(index, position);
  const row = (hashed >> TAG_BITS) << rowLog;
  const tags = index.links + row;
  let matching = matchingTags(tags, hashed) & ~1;
  if (rowLog > 4) matching |= matchingTags(tags + 16, hashed) << 16;
  if (rowLog > 5) matching |= (matchingTags(tags + 32, hashed) << 32) | (matchingTags(tags + 48, hashed) << 48);

  // Rotated, the slots run from newest to oldest. A row's size divides 64, so the gap that the
  // rotation leaves in a shorter row does not change a slot's number.
  const newest: u32 = load<u8>(tags);
  matching = rotr<u64>(matching, newest);
  const entries = index.heads + (row << 2);
  for (let attempts = index.attempts; matching && attempts; attempts--, matching &= matching - 1) {
    const entry: usize = load<u32>(entries + (((<u32>ctz(matching) + newest) & (rowSize - 1)) << 2));
    if (entry < floor) break;
    best = improve(best, position, base + entry, end);
    if (position + lengthOf(best) >= end) break;
  }
  return best;
}
