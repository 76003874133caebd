// Looks for a longer match from the far end of the held one.
//
// Any longer match holds the bytes that end one past this one. Where many matches begin alike, those bytes are far rarer
// than the first ones, so their hash leads straight to a better candidate. That gains more than a deeper search from the
// start would. Each longer match has a new end, so the search repeats while it gains. It records nothing.

import { consider, held, offsetScore } from "./candidate";
import { ownIndex } from "./match-index";
import { firstEntry, hashAt, rowOf, sameHashes, tagOf } from "./row";
import { block, commonLengthBefore } from "./sequence";
import { matchEnd, span } from "./span";
import { stampOf } from "./stamp";
import { LONG_HASH_SIZE, LONGER_HASH_SIZE, LONGEST_HASH_SIZE, shortStampSlot, stampSlot } from "./stamp-finder";

/** The longer match may start this many bytes later. */
const MAX_DELAY: u32 = 2;
const MAX_ROUNDS: u32 = 16;
/** With no more attempts than this, the stamp finder takes only the probes that gain most. */
const FEW_ATTEMPTS: u32 = 4;

/** Holds the match with `offset` if it is better than the held one, and says so. */
function holdIfBetter(offset: u32): bool {
  const latest = held().start + MAX_DELAY;
  const start = latest - commonLengthBefore(latest, latest - offset, MAX_DELAY);
  return consider(start, matchEnd(latest, offset), offset, offsetScore(offset));
}

/** The same for an offset from `screen`. */
@inline
function tryOffset(offset: u32): bool {
  return offset != 0 && holdIfBetter(offset);
}

/** `offset` if it is new, within `reach` and matches just after the held match's start, or else 0. It takes no branch. */
@inline
function screen(offset: u32, reach: u32): u32 {
  offset = select<u32>(offset, 0, offset <= reach);
  const difference = load<u32>(held().start, MAX_DELAY) ^ load<u32>(held().start - offset, MAX_DELAY);
  return select<u32>(0, offset, difference | u32(offset == held().offset));
}

/** Where the `size` bytes start that end one past the held match, or else where that starts. */
@inline
function lastBytes(size: u32): usize {
  return max(held().end + 1 - size, held().start);
}

/** What the stamp of `size` bytes suggests, `shift` bytes on from the `lastBytes`. */
@inline
function probeStamp(hasRows: bool, size: u32, shift: u32, reach: u32): u32 {
  const probe = lastBytes(size) + shift;
  const word = load<u64>(probe);
  return screen(stampOf(probe, word) - load<u32>(stampSlot(ownIndex(), hasRows, size, probe, word)), reach);
}

/** Tries the table of long matches. Probes go in pairs, so that their cache misses overlap. */
@inline
function searchLongStamps(hasRows: bool, reach: u32): bool {
  const length = <u32>(held().end - held().start);
  if (length < LONG_HASH_SIZE) return false;
  const hasRoom = held().start + LONGEST_HASH_SIZE < block().blockEnd;
  if (!hasRows && ownIndex().isDeep && length >= LONGER_HASH_SIZE && hasRoom) {
    const even = probeStamp(false, LONGEST_HASH_SIZE, 0, reach);
    const odd = probeStamp(false, LONGEST_HASH_SIZE, 1, reach);
    if (tryOffset(select(even, odd, even))) return true;
  }
  const longer = probeStamp(hasRows, LONGER_HASH_SIZE, 0, reach);
  const long = probeStamp(hasRows, LONG_HASH_SIZE, 0, reach);
  if (tryOffset(select(longer, long, longer))) return true;
  return ownIndex().attempts > FEW_ATTEMPTS && tryOffset(probeStamp(hasRows, LONGER_HASH_SIZE, 1, reach));
}


@inline
function searchShortStamp(reach: u32): bool {
  if (ownIndex().attempts <= FEW_ATTEMPTS) return false;
  const probe = lastBytes(ownIndex().hashedLength);
  const word = load<u64>(probe);
  return tryOffset(screen(stampOf(probe, word) - load<u32>(shortStampSlot(ownIndex(), word)), reach));
}

/** Tries the row of the bytes that end one past the held match. */
@inline
function searchRowAtEnd(reach: u32): bool {
  const index = ownIndex();
  const start = held().start;
  const probe = lastBytes(index.hashedLength);
  const hashed = hashAt(index, probe);
  const row = rowOf(index, hashed);
  let isBetter = false;
  for (let entries = sameHashes(row, tagOf(index, probe, hashed)); entries; entries &= entries - 1) {
    if (tryOffset(screen(<u32>(probe - firstEntry(row, entries, 0)), reach))) isBetter = true;
    // A match that starts later is a new one to search from.
    if (held().start != start) break;
  }
  return isBetter;
}

/** Sets how hard the span's searches try, from the index's attempts. */
export function startEndSearches(hasRows: bool): void {
  const index = ownIndex();
  // An end close to the start has much the same candidates, so it gains the least for its time.
  if (hasRows) span().leastSearchedLength = index.hashedLength + (index.isDeep ? 0 : 1 + 24 / index.attempts);
  else span().leastSearchedLength = index.attempts > FEW_ATTEMPTS ? index.hashedLength : LONG_HASH_SIZE;
  span().endRounds = min(hasRows ? 1 + (index.attempts >> 4) : index.attempts, MAX_ROUNDS);
}

/** Improves on the held match for as long as that helps and the rounds last. */
@inline
function improveFromEnd(hasRows: bool): void {
  // The start only moves on, so what is within reach now stays so.
  const reach = <u32>(held().start - block().floor(held().start));
  for (let rounds = span().endRounds; rounds; rounds--) {
    if (held().end >= span().limit) break;
    if (!hasRows || ownIndex().isDeep) {
      if (searchLongStamps(hasRows, reach)) continue;
    }
    if (!(hasRows ? searchRowAtEnd(reach) : searchShortStamp(reach))) break;
  }
}

export function improveByRows(): void {
  improveFromEnd(true);
}

export function improveByStamps(): void {
  improveFromEnd(false);
}
