// The fast strategy: one hash table, and the first match found is taken.
//
// The table holds a stamp (stamp.ts) for the newest position of each hash. The scan probes two neighbouring positions,
// tries the first repeat offset at a third, and strides on. A match is extended both ways, so the scan need not land on
// its start. Of the positions inside a match, only a few at either end are recorded.
//
// Invariant: the third repeat offset is not kept up, so it is 0 after a span.

import {
  canSecondRepeat,
  span,
  matchEnd,
  extendBackwards,
  maySecondRepeat,
  storeMatch,
  storeNewMatch,
  storeSecondRepeat,
} from "./span";
import { dictionaryIndex, MatchIndex, ownIndex, slotOf } from "./match-index";
import { block } from "./sequence";
import { exchange, isMatch, longerSuggestion, offsetIntoDictionary, stampOf, suggestedEnd } from "./stamp";

/** The stride grows by one for each 2^7 bytes without a match, to pass quickly over noise. */
const STRIDE_GROWTH_LOG: u32 = 7;

// Why a scan stopped.
const NOTHING = 0;
const REPEAT = 1;
const SUGGESTION = 2;


@inline
function record(table: usize, multiplier: u64, shift: u64, position: usize): void {
  const word = load<u64>(position);
  store<u32>(slotOf(table, word, multiplier, shift), stampOf(position, word));
}

export function indexFast(index: MatchIndex, end: usize): void {
  for (let position = index.next; position < end; position++)
    record(index.heads, index.multiplier, index.headShift, position);
}

/** Records `position`, and returns the offset that the tables suggest for it. */
@inline
function probe(table: usize, multiplier: u64, shift: u64, position: usize, withDictionary: bool): u32 {
  const word = load<u64>(position);
  const stamp = stampOf(position, word);
  const offset = exchange(slotOf(table, word, multiplier, shift), stamp);
  if (!withDictionary) return offset;
  return min(
    offset,
    offsetIntoDictionary(slotOf(dictionaryIndex().heads, word, multiplier, dictionaryIndex().headShift), stamp),
  );
}


@inline
function parse(leastStride: u32, withDictionary: bool): void {
  const table = ownIndex().heads;
  const multiplier = ownIndex().multiplier;
  const shift: u64 = ownIndex().headShift;
  let position = span().anchor;

  while (position < span().limit) {
    // With no first offset to repeat, the scan looks for runs instead.
    const repeat = max<u32>(block().first, 1);
    const stride = leastStride + ((position - span().anchor) >> STRIDE_GROWTH_LOG);
    const stop = min(position + (1 << STRIDE_GROWTH_LOG), span().limit);
    let offset: u32;
    let nextOffset: u32;
    let found = NOTHING;
    // Each round looks at two positions, and for a repeat at a third.
    do {
      offset = probe(table, multiplier, shift, position, withDictionary);
      nextOffset = probe(table, multiplier, shift, position + 1, withDictionary);
      if (load<u32>(position, 2) == load<u32>(position - repeat, 2)) {
        found = REPEAT;
        break;
      }
      if (min(offset, nextOffset) <= span().reach) {
        found = SUGGESTION;
        break;
      }
      position += stride;
    } while (position < stop);
    if (found == NOTHING) continue;

    let end: usize;
    if (found == REPEAT) {
      end = matchEnd(position + 6, repeat);
      // A literal stays before it, so that code 1 means the first offset.
      if (block().first) storeMatch(extendBackwards(position + 2, repeat, span().anchor + 1), end, 1);
      else storeNewMatch(position + 2, end, repeat);
    } else {
      // Either match covers the second position.
      position++;
      offset = select(offset, nextOffset, offset <= span().reach);
      if (withDictionary) offset = longerSuggestion(position, offset, nextOffset);
      end = suggestedEnd(position, offset);
      if (!isMatch(position, end, offset)) {
        position++;
        continue;
      }
      record(table, multiplier, shift, position + 1);
      record(table, multiplier, shift, position + 2);
      storeNewMatch(position, end, offset);
    }
    position = end;
    if (position >= span().limit) break;
    record(table, multiplier, shift, position - 2);
    // One more position makes a frame 0.4% smaller. Only the levels with the shortest stride spend the time.
    if (leastStride == 2) record(table, multiplier, shift, position - 1);
    while (maySecondRepeat(position)) {
      if (!canSecondRepeat(position)) break;
      record(table, multiplier, shift, position);
      position = storeSecondRepeat(position);
    }
  }
  block().third = 0;
}

function parseFastAlone(stride: u32): void {
  parse(stride, false);
}

function parseFastWithDictionary(stride: u32): void {
  parse(stride, true);
}

/** Stores sequences for the span. Searches start `stride` bytes apart, which is at least 2. */
export function parseFast(stride: u32): void {
  if (block().hasDictionary) parseFastWithDictionary(stride);
  else parseFastAlone(stride);
}
