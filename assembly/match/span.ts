// What the parsers have in common about the bytes that they work on. A span is the whole block or, for the parsers
// that take every long-distance match, the bytes between two of those.
//
// An engine has few registers, so all that a search does not need in each round is kept here.

import { commonEnd } from "../common/bytes";
import { REPEAT_CODES } from "../common/format";
import { HASH_READ_SIZE } from "./match-index";
import { commonLengthBefore, block } from "./sequence";

/** A parser hashes up to 3 positions past the one that it searches at, and a row's tag reads as far. */
export const SEARCH_MARGIN: u32 = HASH_READ_SIZE + 3;


@unmanaged
class Span {
  /** Where the last sequence ends. */
  anchor: usize;
  /** Searches start before this. */
  limit: usize;
  end: usize;
  /** No offset in the span is larger. */
  reach: u32;
  /** How many positions after a match's start the lazy parser searches. */
  depth: u32;
  /** How long a match must be to get a search from its end, and how often that may be repeated. */
  leastSearchedLength: u32;
  endRounds: u32;
  triesAllRepeats: bool;
  /** Those of 4 bytes that a repeat offset must match. */
  repeatMask: u32;
  /** What a literal is taken to cost. See estimates.ts. */
  literalCost: i32;
  /** Of a long match, only about this many positions are recorded at an end. */
  recordedEnds: u32;
  /** The first position that has not been prefetched. */
  fetchedEnd: usize;
}

const SPAN = memory.data(offsetof<Span>(), 16);


@inline
export function span(): Span {
  return changetype<Span>(SPAN);
}

export function startSpan(start: usize, end: usize): void {
  span().anchor = start;
  span().fetchedEnd = 0;
  span().limit = end - SEARCH_MARGIN;
  span().end = end;
  span().reach = min(block().maxDistance, <u32>(end - block().historyStart));
}

/** Where the bytes from `position` on stop repeating those `offset` back. */
@inline
export function matchEnd(position: usize, offset: u32): usize {
  return commonEnd(position, position - offset, span().end);
}

/** The length of the match at `position` with a repeat offset, or 0 if it has under 3 bytes. */
@inline
export function repeatLength(position: usize, offset: u32): u32 {
  // 0 is none, and a given long match leaves an offset that reaches before the history.
  if (offset - 1 >= <u32>(position - block().historyStart)) return 0;
  if ((load<u32>(position - offset) ^ load<u32>(position)) << 8) return 0;
  return <u32>(matchEnd(position, offset) - position);
}

/** Where the match that covers `position` starts: not before `earliest`, and not with a copy from before the history. */
@inline
export function extendBackwards(position: usize, offset: u32, earliest: usize): usize {
  const match = position - offset;
  return position - commonLengthBefore(position, match, <u32>min(position - earliest, match - block().historyStart));
}

/** Stores a sequence whose match runs from `start` to `end`, and leaves the repeat offsets to the caller. */
@inline
export function storeMatch(start: usize, end: usize, offsetValue: u32): void {
  block().store(<u32>(start - span().anchor), <u32>(end - start), offsetValue);
  span().anchor = end;
}

/** Stores the match that covers `position` to `end` with its offset spelled out. The third repeat offset is not kept up. */
@inline
export function storeNewMatch(position: usize, end: usize, offset: u32): void {
  block().second = block().first;
  block().first = offset;
  storeMatch(extendBackwards(position, offset, span().anchor), end, offset + REPEAT_CODES);
}

/** Whether the second repeat offset may match at `anchor`. This quick test passes an offset of 0 too. */
@inline
export function maySecondRepeat(anchor: usize): bool {
  return load<u32>(anchor) == load<u32>(anchor - block().second);
}

/** The rest of that test. */
@inline
export function canSecondRepeat(anchor: usize): bool {
  return block().second != 0 && anchor < span().limit;
}

/** Stores that match and returns its end. With no literals before it, repeat code 1 means the second offset. */
@inline
export function storeSecondRepeat(anchor: usize): usize {
  const offset = block().second;
  block().second = block().first;
  block().first = offset;
  const end = matchEnd(anchor + 4, offset);
  storeMatch(anchor, end, 1);
  return end;
}
