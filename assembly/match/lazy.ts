// The greedy and lazy strategies: take the best match at a position, unless one of the next
// `depth` positions has a better one.

import { CHAIN_FINDER, ROW_FINDER } from "../common/abi";
import { commonLength } from "../common/bytes";
import { REPEAT_CODES } from "../common/format";
import { lengthOf, MIN_LAZY_MATCH, NO_MATCH, offsetValueOf, packMatch, scoreOf } from "./candidate";
import { indexChains, searchChain } from "./chain";
import { HASH_READ_SIZE, MatchIndex } from "./index";
import { indexRows, searchRow } from "./row";
import { commonLengthBefore, parser, repeatsAt } from "./sequence";
import { clearMatches, MATCHES, matchesEnd, searchTree } from "./tree";

/** The stride grows by one for each 2^8 bytes without a match, to pass quickly over noise. */
const STRIDE_GROWTH_LOG: u32 = 8;
/** The positions that a longer stride passes are not recorded. */
const MAX_RECORDED_STRIDE: u32 = 8;
/** Of a long match, only this many positions at each end are recorded. */
const RECORDED_ENDS: u32 = 128;
/** What a later match must gain to pay for the first literal that it leaves, and for the second. */
const FIRST_DELAY_SCORE = 4;
const SECOND_DELAY_SCORE = 7;

/** Records all positions before `end` in a chain or row index. */
export function indexChainsOrRows(index: MatchIndex, end: usize): void {
  if (index.finder == <u32>ROW_FINDER) indexRows(index, end, index.rowLog);
  else indexChains(index, end);
}

function searchDictionary(position: usize, end: usize, best: u64): u64 {
  const index = parser().dictionary;
  if (index.finder == <u32>ROW_FINDER)
    return searchRow(index, parser().historyStart, 1, position, end, best, index.rowLog);
  return searchChain(index, parser().historyStart, 1, position, end, best);
}

function bestInChain(index: MatchIndex, position: usize, end: usize): u64 {
  indexChains(index, position);
  return searchChain(index, 0, parser().floor(position), position, end, NO_MATCH);
}


@inline
function bestInRow(index: MatchIndex, position: usize, end: usize, rowLog: u32): u64 {
  indexRows(index, position, rowLog);
  return searchRow(index, 0, parser().floor(position), position, end, NO_MATCH, rowLog);
}

function bestInRow16(index: MatchIndex, position: usize, end: usize): u64 {
  return bestInRow(index, position, end, 4);
}

function bestInWideRow(index: MatchIndex, position: usize, end: usize): u64 {
  return bestInRow(index, position, end, index.rowLog);
}

function bestInTree(index: MatchIndex, position: usize, end: usize): u64 {
  clearMatches();
  searchTree(index, position, MIN_LAZY_MATCH - 1);
  let best = NO_MATCH;
  for (let record = MATCHES; record < matchesEnd; record += 8) {
    const found = load<u64>(record);
    const match = packMatch(min(lengthOf(found), <u32>(end - position)), offsetValueOf(found));
    if (scoreOf(match) > scoreOf(best)) best = match;
  }
  return best;
}

/** The best match at `position`, or NO_MATCH. Positions must rise from call to call. */
@inline
function findMatch(index: MatchIndex, position: usize, end: usize): u64 {
  let best: u64;
  if (index.finder == <u32>ROW_FINDER)
    best = index.rowLog == 4 ? bestInRow16(index, position, end) : bestInWideRow(index, position, end);
  else if (index.finder == <u32>CHAIN_FINDER) best = bestInChain(index, position, end);
  else return bestInTree(index, position, end);
  return parser().hasDictionary && position + lengthOf(best) < end ? searchDictionary(position, end, best) : best;
}

/** The better of `best` and a match with the first repeat offset at `position`. */
@inline
function orRepeat(best: u64, position: usize, end: usize): u64 {
  const offset = parser().first;
  if (!repeatsAt(position, offset)) return best;
  const match = packMatch(4 + commonLength(position + 4, position + 4 - offset, end), 1);
  return scoreOf(match) >= scoreOf(best) ? match : best;
}

/** Leaves the middle of a long stretch before `position` out of a chain or row index. */
function skipLongStretch(index: MatchIndex, position: usize): void {
  if (index.finder > <u32>ROW_FINDER) return;
  indexChainsOrRows(index, index.next + RECORDED_ENDS);
  index.next = position - RECORDED_ENDS;
}

/** Stores sequences for the bytes from `start` to `end`, and returns where the last one ends. */
export function parseLazy(index: MatchIndex, start: usize, end: usize, depth: u32): usize {
  const limit = end - HASH_READ_SIZE - 1;
  let anchor = start;
  let position = start;

  while (position < limit) {
    if (position - index.next > 3 * RECORDED_ENDS) skipLongStretch(index, position);
    // A repeat one byte on has a literal before it, so its code always means the first offset.
    let best = orRepeat(NO_MATCH, position + 1, end);
    let matchStart = position + 1;
    if (depth || best == NO_MATCH) {
      const found = findMatch(index, position, end);
      if (scoreOf(found) > scoreOf(best) - FIRST_DELAY_SCORE && found != NO_MATCH) {
        best = found;
        matchStart = position;
      }
    }
    if (best == NO_MATCH) {
      const stride: u32 = 1 + ((<u32>(position - anchor)) >> STRIDE_GROWTH_LOG);
      if (stride > MAX_RECORDED_STRIDE && index.finder <= <u32>ROW_FINDER) {
        indexChainsOrRows(index, position + 1);
        index.next = min(position + stride, limit);
      }
      position += stride;
      continue;
    }

    for (let delay: u32 = 1; delay <= depth && position < limit; delay++) {
      position++;
      const later = orRepeat(findMatch(index, position, end), position, end);
      const delayScore =
        position == matchStart ? 0 : position == matchStart + 1 ? FIRST_DELAY_SCORE : SECOND_DELAY_SCORE;
      if (scoreOf(later) > scoreOf(best) + delayScore && later != NO_MATCH) {
        best = later;
        matchStart = position;
        delay = 0;
      }
    }

    let length = lengthOf(best);
    if (offsetValueOf(best) > REPEAT_CODES) {
      const offset = offsetValueOf(best) - REPEAT_CODES;
      const match = matchStart - offset;
      const back = commonLengthBefore(matchStart, match, <u32>min(matchStart - anchor, match - parser().historyStart));
      matchStart -= back;
      length += back;
      parser().append(<u32>(matchStart - anchor), length, offset);
    } else {
      parser().store(<u32>(matchStart - anchor), length, 1);
    }
    anchor = position = matchStart + length;

    // With no literals before it, repeat code 1 means the second offset.
    while (position < limit && repeatsAt(position, parser().second)) {
      const offset = parser().second;
      parser().second = parser().first;
      parser().first = offset;
      length = 4 + commonLength(position + 4, position + 4 - offset, end);
      parser().store(0, length, 1);
      anchor = position += length;
    }
  }
  return anchor;
}
