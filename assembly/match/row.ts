// The row finder. A hash picks a row, which holds the 15 newest positions that were sent there: a cache line of tags,
// then one of positions.
//
// A tag is 8 more bits of the hash, then the 3 bytes that follow the hashed ones. Comparing a row's
// tags as vectors thus tells how long each candidate's match is, up to 3 bytes past the hash, with no
// cache miss in the window. Only the candidates that may be the longest are then read.
//
// Invariants: a row is a ring that fills downwards. Its slot 0 holds no entry: its first byte is the newest slot's
// offset. An empty entry has position 0, so a search that goes from newest to oldest stops at the first below the floor.
//
// A deep index also has a table of stamps for long hashes (stamp-finder.ts). It finds the long matches that a common
// prefix has pushed out of their row.

import { ROW_ENTRY_SIZE, ROW_LOG } from "../encode/abi";
import { improve } from "./candidate";
import { commonLength } from "../common/bytes";
import { REPEAT_CODES } from "../common/format";
import { addMatch } from "./match-list";
import { block } from "./sequence";
import { indexStamps } from "./stamp-finder";
import { hash, MatchIndex, rebaseTable } from "./match-index";

const TAG_HASH_BITS: u32 = 8;
/** A hash has this many bits more than the table's log: it picks a row, not an entry, and gives to the tag. */
export const ROW_HASH_EXCESS: u32 = TAG_HASH_BITS - ROW_LOG;
const ROW_SIZE: u32 = ROW_ENTRY_SIZE << ROW_LOG;
const POSITIONS: u32 = ROW_SIZE / 2;
const LAST_SLOT: u32 = POSITIONS - 4;
/** A mask has a bit for each byte of a row's tags. This one has that of each entry's first byte. */
const ENTRY_BITS: u64 = 0x1111111111111110;
/** A row is fetched this many positions before it is needed. */
const PREFETCH_DISTANCE: u32 = 12;


@inline
export function hashAt(index: MatchIndex, position: usize): u32 {
  return hash(load<u64>(position), index.multiplier, index.headShift);
}


@inline
export function rowOf(index: MatchIndex, hashed: u32): usize {
  return index.heads + (hashed >> TAG_HASH_BITS) * ROW_SIZE;
}

/** The tag's first byte is mixed with the last hashed byte, which spares masking that out. */
@inline
export function tagOf(index: MatchIndex, position: usize, hashed: u32): u32 {
  return load<u32>(position + index.hashedLength - 1) ^ (hashed & 0xff);
}


@inline
function insert(row: usize, tag: u32, position: usize): void {
  const newest: u32 = load<u8>(row);
  const slot = select(newest - 4, LAST_SLOT, newest > 4);
  store<u8>(row, slot);
  store<u32>(row + slot, tag);
  store<u32>(row + slot, position, POSITIONS);
}

/**
 * Wasm has no prefetch. A load would hold up all that follows it until its line came, but a store
 * does not, and slot 0 has bytes to spare in both lines.
 */
@inline
function prefetch(index: MatchIndex, position: usize): void {
  const row = rowOf(index, hashAt(index, position + PREFETCH_DISTANCE));
  store<u8>(row, 0, 1);
}


@inline
function record(index: MatchIndex, position: usize): void {
  prefetch(index, position);
  const hashed = hashAt(index, position);
  insert(rowOf(index, hashed), tagOf(index, position, hashed), position);
}

/** Records the positions from `position` to `end`. */
@inline
export function indexRows(index: MatchIndex, position: usize, end: usize, deep: bool): void {
  if (deep) indexStamps(index, true, position, end);
  for (; position < end; position++) record(index, position);
}

/** A bit for each byte of `word` that is 0. */
@inline
function zeroBytes(word: u64): u64 {
  const low: u64 = 0x7f7f7f7f7f7f7f7f;
  return (~(((word & low) + low) | word | low) * 0x0002040810204081) >> 56;
}

/** A bit for each byte of the 4 tags at `tags` that equals its counterpart in `tag`. */
@inline
function compareTags(tags: usize, tag: u32): u64 {
  if (ASC_FEATURE_SIMD) return <u32>i8x16.bitmask(i8x16.eq(v128.load(tags), i32x4.splat(tag)));
  const pair = <u64>tag * 0x100000001;
  return zeroBytes(load<u64>(tags) ^ pair) | (zeroBytes(load<u64>(tags, 8) ^ pair) << 8);
}


@inline
function compareRow(row: usize, tag: u32): u64 {
  return (
    compareTags(row, tag) |
    (compareTags(row + 16, tag) << 16) |
    (compareTags(row + 32, tag) << 32) |
    (compareTags(row + 48, tag) << 48)
  );
}

/** The entries of `row` whose hash is that of `tag`. */
@inline
export function sameHashes(row: usize, tag: u32): u64 {
  return compareRow(row, tag) & ENTRY_BITS;
}

/** The position in the first of `entries`, a mask that was rotated by `rotation`. */
@inline
export function firstEntry(row: usize, entries: u64, rotation: u32): usize {
  return load<u32>(row + ((<u32>ctz(entries) + rotation) & LAST_SLOT), POSITIONS);
}

/**
 * Improves on `best` with the entries from `floor` up. Adding `base` to an entry gives its address.
 * `inserts` then records the position.
 */
@inline
export function searchRow(
  index: MatchIndex,
  base: usize,
  floor: usize,
  position: usize,
  best: u64,
  inserts: bool,
): u64 {
  if (inserts) prefetch(index, position);
  const hashed = hashAt(index, position);
  const row = rowOf(index, hashed);
  const tag = tagOf(index, position, hashed);
  const equal = compareRow(row, tag);
  if (equal & ENTRY_BITS) {
    // Rotated, the entries run from newest to oldest.
    const newest: u32 = load<u8>(row);
    const rotated = rotr<u64>(equal, newest);
    const hashMatches = rotr<u64>(equal & ENTRY_BITS, newest);
    const oneMore = hashMatches & (rotated >> 1);
    const twoMore = oneMore & (rotated >> 2);
    const threeMore = twoMore & (rotated >> 3);
    // Among matches of one known length, the nearest is the best.
    const longest = select(twoMore, select(oneMore, hashMatches, oneMore), twoMore);
    let candidates = threeMore | (longest & -longest);
    let attempts = index.attempts;
    // A shorter match that is much nearer sometimes wins.
    if (attempts >= 1 << ROW_LOG) candidates |= hashMatches & -hashMatches;
    do {
      const entry = firstEntry(row, candidates, newest);
      if (entry < floor) break;
      best = improve(best, position, base + entry);
      if (!--attempts) break;
    } while ((candidates &= candidates - 1));
  }
  if (inserts) insert(row, tag, position);
  return best;
}

/**
 * Adds to MATCHES the entries from `floor` up that match more than `bestLength` bytes, and returns the longest length.
 * Adding `base` to an entry gives its address. `inserts` then records the position.
 */
@inline
export function collectRow(
  index: MatchIndex,
  base: usize,
  floor: usize,
  position: usize,
  bestLength: u32,
  inserts: bool,
): u32 {
  if (inserts) prefetch(index, position);
  const hashed = hashAt(index, position);
  const row = rowOf(index, hashed);
  const tag = tagOf(index, position, hashed);
  const equal = compareRow(row, tag);
  if (equal & ENTRY_BITS) {
    const newest: u32 = load<u8>(row);
    const rotated = rotr<u64>(equal, newest);
    const hashMatches = rotr<u64>(equal & ENTRY_BITS, newest);
    const oneMore = hashMatches & (rotated >> 1);
    const twoMore = oneMore & (rotated >> 2);
    const threeMore = twoMore & (rotated >> 3);
    // The nearest of each known length, and all that may be longer.
    let candidates = (hashMatches & -hashMatches) | (oneMore & -oneMore) | (twoMore & -twoMore) | threeMore;
    let attempts = index.attempts;
    do {
      const entry = firstEntry(row, candidates, newest);
      if (entry < floor) break;
      const length = commonLength(position, base + entry, block().blockEnd);
      addMatch(length, <u32>(position - base - entry) + REPEAT_CODES, length > bestLength);
      bestLength = max(bestLength, length);
      if (!--attempts) break;
    } while ((candidates &= candidates - 1));
  }
  if (inserts) insert(row, tag, position);
  return bestLength;
}

/** Empties the row that `position` is in. */
@inline
export function forgetRow(index: MatchIndex, position: usize): void {
  memory.fill(rowOf(index, hashAt(index, position)), 0, ROW_SIZE);
}

/** Lowers the positions in a table of rows by `distance`. Those below `floor` become none. */
export function rebaseRows(table: usize, tableLog: u32, floor: u32, distance: u32): void {
  for (const end = table + (ROW_ENTRY_SIZE << tableLog); table < end; table += ROW_SIZE) {
    rebaseTable(table + POSITIONS, POSITIONS, floor, distance);
  }
}
