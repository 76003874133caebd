// The stamp finder: the lazy parser's quickest, and the second table of a deep index of rows.
//
// A table of stamps (stamp.ts) knows only the newest position of each hash, where a row knows fifteen. It makes up for
// that by hashing each position at several lengths. The table of long matches takes hashes of 8 and of 16 bytes, and
// that of short matches one of `hashedLength` bytes. Among records that all begin alike, the longest hash finds the one
// that also goes on alike. A deep stamp finder hashes 32 bytes as well, for the searches from a match's end.
//
// Each hash that is recorded costs a cache miss, and pushes another out. So those of 16 bytes and more are recorded
// only in long matches, and there only at every other position.
//
// Invariant: a hash covers only bytes that are in the block.

import { MIN_LAZY_MATCH, rate } from "./candidate";
import { HASH_PRIME, MatchIndex, ownIndex, slotOf } from "./match-index";
import { block } from "./sequence";
import { span } from "./span";
import { exchange, offsetIntoDictionary, stampOf, suggestedEnd } from "./stamp";

export const LONG_HASH_SIZE: u32 = 8;
export const LONGER_HASH_SIZE: u32 = 16;
export const LONGEST_HASH_SIZE: u32 = 32;
const NEXT_WORD_PRIME: u64 = 0x2545f4914f6cdd1d;

/** The slot for the `size` bytes at `position` in the table of long matches. `hasRows` says which finder `index` is. */
@inline
export function stampSlot(index: MatchIndex, hasRows: bool, size: u32, position: usize, word: u64): usize {
  // The size is hashed too, or the hashes of a run of zeros would share a slot, and each find only itself.
  if (size >= LONGER_HASH_SIZE) word += (load<u64>(position, 8) + size) * NEXT_WORD_PRIME;
  if (size == LONGEST_HASH_SIZE)
    word = (word * NEXT_WORD_PRIME + load<u64>(position, 16)) * NEXT_WORD_PRIME + load<u64>(position, 24);
  return slotOf(hasRows ? index.links : index.heads, word, HASH_PRIME, hasRows ? index.linkShift : index.headShift);
}


@inline
export function shortStampSlot(index: MatchIndex, word: u64): usize {
  return slotOf(index.links, word, index.multiplier, index.linkShift);
}


@inline
export function isStampable(position: usize): bool {
  return position + LONGER_HASH_SIZE <= block().blockEnd;
}

/** Records the positions from `position` to `end` under the hashes of up to 8 bytes. */
@inline
export function indexShorterStamps(index: MatchIndex, hasRows: bool, position: usize, end: usize): void {
  for (; position < end; position++) {
    const word = load<u64>(position);
    const stamp = stampOf(position, word);
    store<u32>(stampSlot(index, hasRows, LONG_HASH_SIZE, position, word), stamp);
    if (!hasRows) store<u32>(shortStampSlot(index, word), stamp);
  }
}

/** Records every other position from `position` to `end` under the hash of `size` bytes. */
@inline
export function indexLongerStamps(index: MatchIndex, hasRows: bool, size: u32, position: usize, end: usize): void {
  for (end = min(end, block().blockEnd - size); position < end; position += 2) {
    const word = load<u64>(position);
    store<u32>(stampSlot(index, hasRows, size, position, word), stampOf(position, word));
  }
}

/** Records the positions from `position` to `end`. */
@inline
export function indexStamps(index: MatchIndex, hasRows: bool, position: usize, end: usize): void {
  indexShorterStamps(index, hasRows, position, end);
  indexLongerStamps(index, hasRows, LONGER_HASH_SIZE, position, end);
  if (!hasRows && index.isDeep) indexLongerStamps(index, false, LONGEST_HASH_SIZE, position, end);
}

/** The length of the match at `position` with an offset that a stamp suggests, or 0. */
@inline
export function suggestedLength(position: usize, offset: u32): u32 {
  return offset <= span().reach ? <u32>(suggestedEnd(position, offset) - position) : 0;
}

/** The better of `best` and the match at `position` with an offset that a stamp suggests. */
function improveBySuggestion(best: u64, position: usize, offset: u32): u64 {
  const length = suggestedLength(position, offset);
  return select(max(best, rate(length, offset)), best, length >= MIN_LAZY_MATCH);
}

/** The offset that a deep index of rows suggests for `position`. The own index records it; a dictionary's does not. */
@inline
export function deepSuggestion(index: MatchIndex, isOwn: bool, size: u32, position: usize): u32 {
  const word = load<u64>(position);
  const slot = stampSlot(index, true, size, position, word);
  return isOwn ? exchange(slot, stampOf(position, word)) : offsetIntoDictionary(slot, stampOf(position, word));
}

/** Improves on `best` with the stamps of a deep index of rows. */
export function searchDeepStamps(index: MatchIndex, isOwn: bool, position: usize, best: u64): u64 {
  if (!isStampable(position)) return best;
  const long = deepSuggestion(index, isOwn, LONG_HASH_SIZE, position);
  const longer = deepSuggestion(index, isOwn, LONGER_HASH_SIZE, position);
  best = improveBySuggestion(best, position, long);
  return longer == long ? best : improveBySuggestion(best, position, longer);
}

/** Records `position`, and returns the offset that its longest known hash suggests. That may be out of reach. */
@inline
export function searchStamps(position: usize): u32 {
  const index = ownIndex();
  const word = load<u64>(position);
  const stamp = stampOf(position, word);
  const short = exchange(shortStampSlot(index, word), stamp);
  const long = exchange(stampSlot(index, false, LONG_HASH_SIZE, position, word), stamp);
  if (long > span().reach) return short;
  if (!isStampable(position)) return long;
  const longer = exchange(stampSlot(index, false, LONGER_HASH_SIZE, position, word), stamp);
  return select(longer, long, longer <= span().reach);
}
