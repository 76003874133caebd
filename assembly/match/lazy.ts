// The greedy and lazy strategies: take the best match at a position, unless one of the next `depth` positions has a
// better one.
//
// The parser scans for a position where the finder suggests an offset, or where a repeat offset matches one byte on. It
// holds that match (candidate.ts), and considers those of the next positions in the same way. When `depth` positions in
// a row have brought nothing better, the match gets a search from its end (end-search.ts), is extended backwards and is
// stored, if it pays.
//
// Invariant: each position is searched once at most, before it is recorded. All are recorded, except for the middle of a
// long match and for noise that the parser strode over.

import { CHAIN_FINDER, MIN_MATCH_LENGTH, ROW_FINDER, STAMP_FINDER, TREE_FINDER } from "../encode/abi";
import { REPEAT_CODES } from "../common/format";
import {
  consider,
  DELAY_SCORE,
  held,
  hold,
  MIN_LAZY_MATCH,
  NO_MATCH,
  offsetScore,
  rate,
  REPEAT_SCORE,
} from "./candidate";
import { indexChains, searchChain } from "./chain";
import { improveByRows, improveByStamps, startEndSearches } from "./end-search";
import { leastPayingLength, pays, resumes } from "./estimates";
import { dictionaryIndex, MatchIndex, ownIndex } from "./match-index";
import { clearMatches, lengthAt, MATCHES, matchesEnd, offsetValueAt } from "./match-list";
import { indexRows, searchRow } from "./row";
import { block } from "./sequence";
import {
  canSecondRepeat,
  extendBackwards,
  matchEnd,
  maySecondRepeat,
  span,
  storeMatch,
  storeSecondRepeat,
} from "./span";
import { indexShorterStamps, indexStamps, searchDeepStamps, searchStamps } from "./stamp-finder";
import { RECORDED_END, searchTree } from "./tree";

/** The stride grows by one for each 2^8 bytes without a match, to pass quickly over noise. */
const STRIDE_GROWTH_LOG: u32 = 8;
const LATE_REPEAT_DELAY: u32 = 3;
/** After a repeat of this length, the quickest levels search no later position. */
const SUFFICIENT_REPEAT: u32 = 8;
/** The positions inside a shorter match get no stamps of the longer hashes. */
const MIN_LONG_STRETCH: u32 = 12;

/** Records the positions from the next one to `end` in an index of stamps, chains or rows. */
export function indexLazily(index: MatchIndex, end: usize): void {
  if (index.finder == <u32>ROW_FINDER) indexRows(index, index.next, end, index.isDeep);
  else if (index.finder == <u32>CHAIN_FINDER) indexChains(index, index.next, end);
  else indexStamps(index, false, index.next, end);
  index.next = end;
}

function searchDictionary(position: usize, best: u64): u64 {
  const index = dictionaryIndex();
  const base = block().historyStart;
  if (index.finder != <u32>ROW_FINDER) return searchChain(index, base, 1, position, best);
  best = searchRow(index, base, 1, position, best, false);
  return index.isDeep ? searchDeepStamps(index, false, position, best) : best;
}

function bestInTree(position: usize): u64 {
  clearMatches();
  searchTree(position, MIN_LAZY_MATCH - 1);
  let best = NO_MATCH;
  for (let record = MATCHES; record < matchesEnd; record += 8)
    best = max(best, rate(min(lengthAt(record), <u32>(span().end - position)), offsetValueAt(record) - REPEAT_CODES));
  return best;
}

function bestInChains(position: usize): u64 {
  const best = searchChain(ownIndex(), 0, block().floor(position), position, NO_MATCH);
  indexChains(ownIndex(), position, position + 1);
  ownIndex().next = position + 1;
  return best;
}

/** The best offset at `position` in rows, chains or a tree, or 0. Positions must rise from call to call. */
@inline
function searchIndex(position: usize): u32 {
  let best: u64;
  if (ownIndex().finder == <u32>ROW_FINDER) {
    best = searchRow(ownIndex(), 0, block().floor(position), position, NO_MATCH, true);
    if (ownIndex().isDeep) best = searchDeepStamps(ownIndex(), true, position, best);
  } else if (ownIndex().finder == <u32>CHAIN_FINDER) {
    best = bestInChains(position);
  } else {
    return <u32>bestInTree(position);
  }
  return <u32>(block().hasDictionary ? searchDictionary(position, best) : best);
}

/** Records `position`, and returns the offset that the finder suggests for it. That may be 0 or out of reach. */
@inline
function search(position: usize, hasStamps: bool): u32 {
  return hasStamps ? searchStamps(position) : searchIndex(position);
}


@inline
function isWithinReach(position: usize, offset: u32): bool {
  return offset - 1 < min(<u32>(position - block().historyStart), span().reach);
}

/** Whether a repeat offset matches at `position`. This quick test passes an offset of 0 too. */
@inline
function mayRepeat(position: usize, offset: u32): bool {
  return !((load<u32>(position) ^ load<u32>(position - offset)) & span().repeatMask);
}

function considerRepeat(position: usize, offset: u32, score: i32): void {
  if (offset) consider(position, matchEnd(position + MIN_MATCH_LENGTH, offset), offset, score);
}


@inline
function considerRepeats(position: usize): void {
  if (mayRepeat(position, block().first)) considerRepeat(position, block().first, REPEAT_SCORE);
  if (!span().triesAllRepeats) return;
  if (mayRepeat(position, block().second)) considerRepeat(position, block().second, REPEAT_SCORE - 1);
  if (mayRepeat(position, block().third)) considerRepeat(position, block().third, REPEAT_SCORE - 1);
}

/**
 * Random bytes before a phrase often match some far copy of it by chance, for a byte or two. So a match with a new offset
 * gives way to one of the first repeat offset that starts a little later and is worth as much.
 */
@inline
function preferLateRepeat(): void {
  const late = held().start + LATE_REPEAT_DELAY;
  if (load<u32>(late) == load<u32>(late - block().first))
    considerRepeat(late, block().first, REPEAT_SCORE + LATE_REPEAT_DELAY * DELAY_SCORE);
}

/** Stores the held match, and any matches of the second repeat offset that follow. Returns their end. */
function storeHeld(): usize {
  const offset = held().offset;
  let end = held().end;
  const start = extendBackwards(held().start, offset, span().anchor);
  const hasLiterals = start != span().anchor;
  const offsetValue = block().valueFor(offset, hasLiterals);
  block().follow(block(), offsetValue, hasLiterals);
  storeMatch(start, end, offsetValue);
  while (maySecondRepeat(end)) {
    if (!canSecondRepeat(end)) break;
    // Where the match itself goes on after one byte, and further, that is the cheaper way.
    if (resumes(end, block().first) && matchEnd(end + 1, block().first) > matchEnd(end, block().second) + 1) break;
    end = storeSecondRepeat(end);
  }
  return end;
}

/** Records the positions from `start` to `end`, but for the middle of a long stretch. A tree catches up by itself. */
@inline
function recordStretch(start: usize, end: usize): void {
  const index = ownIndex();
  if (index.finder == <u32>TREE_FINDER) return;
  index.next = start;
  if (end - start > 3 * span().recordedEnds) {
    indexLazily(index, start + span().recordedEnds);
    index.next = end - span().recordedEnds;
  }
  indexLazily(index, end);
}


@inline
function strideFrom(position: usize): usize {
  return position + ((position - span().anchor) >> STRIDE_GROWTH_LOG);
}

/** Considers the matches from `position` on, until `depth` positions have brought no better one. Returns the next. */
@inline
function lookAhead(position: usize, hasStamps: bool): usize {
  while (true) {
    // A repeat one byte on has a literal before it, so its code means what it says.
    considerRepeats(position);
    if (position > held().start + span().depth) break;
    if (position >= span().limit || !held().offset) break;
    if (held().offset == block().first && !span().triesAllRepeats) {
      if (held().end - held().start >= SUFFICIENT_REPEAT) break;
    }
    const offset = search(position, hasStamps);
    if (isWithinReach(position, select<u32>(0, offset, offset == held().offset)))
      consider(position, matchEnd(position, offset), offset, offsetScore(offset));
    position++;
  }
  return position;
}


@inline
function isWorthStoring(): bool {
  const length = <u32>(held().end - held().start);
  const offset = held().offset;
  if (length < <u32>MIN_MATCH_LENGTH) return false;
  return pays(length, held().end, offset) || block().valueFor(offset, true) <= REPEAT_CODES;
}

/** `hasStamps` chooses at compile time between the stamp finder and the others. Returns the first unrecorded position. */
@inline
function parse(hasStamps: bool): usize {
  let position = span().anchor;
  while (position < span().limit) {
    const offset = search(position, hasStamps);
    if (isWithinReach(position, offset)) {
      hold(position, matchEnd(position, offset), offset, offsetScore(offset));
    } else if (span().triesAllRepeats || mayRepeat(position + 1, block().first)) {
      hold(position, position, 0, 0);
    } else {
      position = strideFrom(position + 1);
      continue;
    }
    position = lookAhead(position + 1, hasStamps);
    if (!isWorthStoring()) {
      position = strideFrom(position);
      continue;
    }

    if (held().offset != block().first) preferLateRepeat();
    if (held().end - held().start >= span().leastSearchedLength) {
      if (hasStamps) improveByStamps();
      else if (ownIndex().finder == <u32>ROW_FINDER) improveByRows();
    }
    const end = storeHeld();
    if (end >= span().limit) break;
    if (hasStamps && end - position < MIN_LONG_STRETCH) indexShorterStamps(ownIndex(), false, position, end);
    else recordStretch(position, end);
    position = end;
  }
  return min(position, span().end);
}

function parseWithStamps(): usize {
  return parse(true);
}

function parseWithIndex(): usize {
  return parse(false);
}

/** Stores sequences for the span. */
export function parseLazy(depth: u32): void {
  const index = ownIndex();
  const hasStamps = index.finder == <u32>STAMP_FINDER;
  const hasTree = index.finder == <u32>TREE_FINDER;
  if (span().anchor >= span().limit) return;

  span().recordedEnds = index.isDeep ? min<u32>(index.attempts >> 1, 128) : 2 * max<u32>(index.attempts, 4);
  if (hasTree) span().recordedEnds = RECORDED_END;
  span().depth = depth;
  // A repeat of 3 bytes is worth taking only after a search for something better.
  span().repeatMask = depth ? 0xffffff : u32.MAX_VALUE;
  // The quickest levels try only the first repeat offset.
  const isQuick = hasStamps || (index.finder == <u32>ROW_FINDER && !index.isDeep);
  span().triesAllRepeats = depth > 1 || !isQuick || block().hasDictionary;
  if (hasStamps) index.hashBy(max(index.shortLength, leastPayingLength()));
  startEndSearches(!hasStamps);

  recordStretch(index.next, span().anchor);
  const next = hasStamps ? parseWithStamps() : parseWithIndex();
  if (!hasTree) index.next = next;
}
