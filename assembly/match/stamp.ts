// The entries of the fast and double-fast tables. A stamp is a position plus a 32-bit hash of the
// 4 bytes there. Where those bytes are equal, the difference of two stamps is the offset between
// them; elsewhere it is as good as random, and so nearly always out of reach. One comparison thus
// tests a candidate's bytes and its distance, with no cache miss in the window.

import { MIN_MATCH_LENGTH } from "../encode/abi";
import { fill64 } from "../common/bytes";
import { span, matchEnd } from "./span";
import { pays } from "./estimates";
import { block } from "./sequence";

const STAMP_PRIME: u32 = 0x2545f491;


@inline
export function stampOf(position: usize, word: u64): u32 {
  return <u32>position + <u32>word * STAMP_PRIME;
}

/** Puts `stamp` in `slot`, and returns the offset that the old one suggests. */
@inline
export function exchange(slot: usize, stamp: u32): u32 {
  const offset = stamp - load<u32>(slot);
  store<u32>(slot, stamp);
  return offset;
}

/** The offset that a dictionary's `slot` suggests. Its stamps count from the dictionary's start. */
@inline
export function offsetIntoDictionary(slot: usize, stamp: u32): u32 {
  return stamp - <u32>block().historyStart - load<u32>(slot);
}

/**
 * The end of the match at `position` with a suggested offset that is within reach. That is `position`
 * itself where the suggestion points outside the history.
 */
@inline
export function suggestedEnd(position: usize, offset: u32): usize {
  return offset - 1 < <u32>(position - block().historyStart) ? matchEnd(position, offset) : position;
}

/** Whether a suggestion that matches from the byte before `position` to `end` was more than chance, and pays. */
@inline
export function isMatch(position: usize, end: usize, offset: u32): bool {
  return end - position >= <u32>MIN_MATCH_LENGTH && pays(<u32>(end - position) + 1, end, offset);
}

/** An empty slot suggests offsets too. They must not depend on where the window is, so it holds an address in that. */
export function clearStamps(table: usize, tableLog: u32, start: usize): void {
  const pattern = <u64>start * 0x100000001;
  // The smallest table has 64 entries.
  for (const end = table + (4 << tableLog); table < end; table += 128) {
    fill64(table, pattern);
    fill64(table + 64, pattern);
  }
}

/**
 * `other` if it is within reach and its match at `position` runs further than that of `offset`, and else `offset`.
 * A dictionary holds many variants of one phrase, so there this repays its time.
 */
export function longerSuggestion(position: usize, offset: u32, other: u32): u32 {
  if (other == offset || other > span().reach) return offset;
  return select(other, offset, suggestedEnd(position, other) > suggestedEnd(position, offset));
}
