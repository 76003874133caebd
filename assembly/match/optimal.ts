// The optimal strategies: the cheapest path through the block, under the prices of prices.ts.
//
// The parser walks a stretch of the block one position at a time. At each it knows the cheapest way to get there, and
// offers every length of every match to the position where that length ends (graph.ts). A stretch ends where no match
// reaches further, or at a match so long that it is taken at once. Its path is then stored, and the prices learn from it.
//
// A path reaches a position in one of two ways: with a match that ends there, or with literals after an earlier
// match. The best of each kind is kept, since the price of a literal length makes either the better start for what
// follows. Arrivals by match are stored; the one by literals travels along.
//
// `btopt` parses sparsely: once the cheapest way to a position lies inside a match, it goes on to where that match ends.
// It makes up for the searches that it left out by extending matches backwards. `btultra` searches at every
// position, and `btultra2` follows some dearer paths as well (alternatives.ts).

import { MAX_BLOCK_SIZE } from "../common/abi";
import { MIN_MATCH_LENGTH, TREE_FINDER, TREE_OPTIMAL, TREE_ULTRA, TREE_ULTRA2 } from "../encode/abi";
import { REPEAT_CODES } from "../common/format";
import { SEQUENCES } from "../encode/buffers";
import { recallMatches } from "./match-cache";
import { Encoder } from "../encode/context";
import { BIT, IMPOSSIBLE } from "../entropy/cost";
import {
  advanceAlternatives,
  clearAlternatives,
  hasAlternatives,
  isShortOfNodes,
  offer,
  offerFromAlternatives,
} from "./alternatives";
import { collectMatches, forgetPositions, startCollecting } from "./collect";
import { HORIZON, Node, reachStep, Step, stepAfter, STEPS, stretch } from "./graph";
import { HASH_READ_SIZE, ownIndex } from "./match-index";
import { lengthAt, MATCH_SIZE, MATCHES, matchesEnd, offsetValueAt } from "./match-list";
import {
  countSequence,
  literalLengthPrice,
  literalPrice,
  loadModel,
  refreshPrices,
  saveModel,
  SEQUENCE_PENALTY,
} from "./prices";
import { block, commonLengthBefore, Repeats } from "./sequence";
import { RECORDED_END } from "./tree";
import { repeatLength, span, startSpan } from "./span";

/** Ending a stretch has a cost, so none is shorter. */
const MIN_STRETCH: u32 = 32;
/** With no tree, a sparse parse leaves out that many positions more for each 2^8 bytes without a match, up to a limit. */
const STRIDE_GROWTH_LOG: u32 = 8;
const MAX_STRIDE: u32 = 256;
/** A sparse parse charges each sequence more, which costs it no size and makes its frames quicker to decode. */
const SPARSE_PENALTY = (3 * BIT) / 4;
/** How many positions a sparse parse records at the end of a long match. `btultra` records its target length. */
const SPARSE_END: u32 = 32;
const SPARSE_TREE_END: u32 = 48;
/** So much of a frame's first block is parsed once beforehand, for prices to start from. */
const SEED_SIZE: u32 = 1 << 14;
/** That parse is wary of matches: short ones that get cheap at the start stay in use, even where literals would do better. */
const SEED_PENALTY = 2 * BIT;

function storeSequence(literalLength: u32, matchLength: u32, offsetValue: u32): void {
  countSequence(span().anchor, literalLength, matchLength, offsetValue);
  block().store(literalLength, matchLength, offsetValue);
  block().follow(block(), offsetValue, literalLength != 0);
  span().anchor += literalLength + matchLength;
}

/** Stores the sequences of the path that ends at `last`. */
function storePath(last: Node): void {
  // The links are turned around, to run from the first node on.
  let following = changetype<Node>(0);
  while (changetype<usize>(last) != STEPS) {
    const origin = last.origin;
    last.origin = following;
    following = last;
    last = origin;
  }
  for (let node = following; changetype<usize>(node); node = node.origin)
    storeSequence(node.literalLength, node.matchLength, node.offsetValue);
}

/** Offers a match to the cheapest path that departs from `step`. */
@inline
function offerFrom(step: Step, offsetValue: u32, shortest: u32, longest: u32): void {
  offer(step, step.departureOrigin, step.departureLiterals, step.departurePrice, offsetValue, shortest, longest);
}

/** How far the match at `position` extends backwards, within the history and not before `start`. */
@inline
function lengthBefore(position: usize, offset: u32, start: usize): u32 {
  const history = <u32>(position - block().historyStart);
  // A given long match may reach before the history.
  if (offset >= history) return 0;
  return commonLengthBefore(position, position - offset, min(<u32>(position - start), history - offset));
}

/** Ends the stretch with a match at `step`, which is extended back over the literals before it. */
function takeAtOnce(step: Step, length: u32, offset: u32): void {
  if (!changetype<usize>(step.departureOrigin)) departAfterMatch(step);
  storePath(step.departureOrigin);
  const before = lengthBefore(span().anchor + step.departureLiterals, offset, span().anchor);
  const literalLength = step.departureLiterals - before;
  storeSequence(literalLength, before + length, block().valueFor(offset, literalLength != 0));
}

/** Offers the matches at `position`, in the stretch from `start`. Returns false if it took one at once. */
@inline
function search(step: Step, position: usize, start: usize): bool {
  const origin = step.departureOrigin;
  const hasLiterals = step.departureLiterals != 0;
  const sufficient = min(stretch().sufficientLength, HORIZON - <u32>(position - start));
  let longestRepeat: u32 = MIN_MATCH_LENGTH - 1;
  let repeatOffset: u32 = 0;
  for (let code: u32 = 1; code <= REPEAT_CODES; code++) {
    const offset = origin.resolve(code, hasLiterals);
    const length = repeatLength(position, offset);
    if (!length) continue;
    if (length <= sufficient) offerFrom(step, code, MIN_MATCH_LENGTH, length);
    if (length <= longestRepeat) continue;
    longestRepeat = length;
    repeatOffset = offset;
  }

  const longest = stretch().hasCache
    ? recallMatches(position, MIN_MATCH_LENGTH - 1)
    : collectMatches(position, longestRepeat);
  if (max(longest, longestRepeat) > max<u32>(sufficient, MIN_MATCH_LENGTH - 1)) {
    const offset = longest > longestRepeat ? offsetValueAt(matchesEnd - MATCH_SIZE) - REPEAT_CODES : repeatOffset;
    const before = stretch().isSparse ? lengthBefore(position, offset, start) : 0;
    takeAtOnce(stepAfter(step, -before), before + max(longest, longestRepeat), offset);
    return false;
  }

  let shortest = stretch().hasCache ? <u32>MIN_MATCH_LENGTH : longestRepeat + 1;
  let offsetValue: u32 = 0;
  for (let record = MATCHES; record < matchesEnd; record += MATCH_SIZE) {
    const length = lengthAt(record);
    offsetValue = offsetValueAt(record);
    // A given long match from before the history may have a repeat offset, which could not be tried above.
    const isGiven = offsetValue - REPEAT_CODES > <u32>(position - block().historyStart);
    offerFrom(step, isGiven ? origin.valueFor(offsetValue - REPEAT_CODES, hasLiterals) : offsetValue, shortest, length);
    shortest = length + 1;
    if (!stretch().isSparse) continue;
    const before = lengthBefore(position, offsetValue - REPEAT_CODES, start);
    if (!before) continue;
    const earlier = stepAfter(step, -before);
    if (!changetype<usize>(earlier.departureOrigin)) departAfterMatch(earlier);
    const value = earlier.departureOrigin.valueFor(offsetValue - REPEAT_CODES, earlier.departureLiterals != 0);
    offerFrom(earlier, value, max<u32>(before + 1, MIN_MATCH_LENGTH), before + length);
  }
  if (hasAlternatives()) offerFromAlternatives(step, position, longest, stretch().hasCache ? offsetValue : 0);
  return true;
}

/** Makes the match that ends at `step` the way to depart from it. */
@inline
function departAfterMatch(step: Step): void {
  step.follow(step.origin, step.offsetValue, step.literalLength != 0);
  step.departureOrigin = step;
  step.departureLiterals = 0;
  step.departurePrice = step.price + literalLengthPrice(0);
}

/** Parses a stretch from `start`, stores its sequences, and returns where it ended. */
function parseStretch(start: usize): usize {
  let step = changetype<Step>(STEPS);
  step.copyRepeats(block());
  step.price = IMPOSSIBLE;
  stretch().last = STEPS;
  clearAlternatives();

  // The best arrival by literals. Its price leaves out that of its literal length.
  let runOrigin: Node = step;
  let run = <u32>(start - span().anchor);
  let runPrice = 0;
  step.departureOrigin = step;
  step.departureLiterals = run;
  step.departurePrice = literalLengthPrice(run);

  let position = start;
  while (true) {
    if (position < span().limit) {
      if (!search(step, position, start)) return span().anchor;
    }

    // One more literal, after the run or after the match that ends here.
    if (step.price + literalLengthPrice(1) < runPrice + literalLengthPrice(run + 1)) {
      if (step.departureLiterals) step.follow(step.origin, step.offsetValue, step.literalLength != 0);
      runOrigin = step;
      runPrice = step.price;
      run = 0;
    }
    const price = literalPrice(load<u8>(position++));
    runPrice += price;
    run++;
    step = stepAfter(step, 1);
    const isPastMatches = changetype<usize>(step) > stretch().last;
    reachStep(step);

    const byLiterals = runPrice + literalLengthPrice(min<u32>(run, MAX_BLOCK_SIZE - 1));
    if (step.price + literalLengthPrice(0) > byLiterals) {
      step.departureOrigin = runOrigin;
      step.departureLiterals = run;
      step.departurePrice = byLiterals;
    } else {
      if (stretch().isSparse && !step.isEnd) {
        do {
          step.departureOrigin = changetype<Node>(0);
          step = stepAfter(step, 1);
          position++;
        } while (!step.isEnd);
        runPrice = IMPOSSIBLE;
      }
      departAfterMatch(step);
    }
    if (stretch().alternativeCount) {
      advanceAlternatives(step, price);
      if (isShortOfNodes() && changetype<usize>(step) == stretch().last) break;
    }

    if (position >= span().end || position - start == HORIZON) break;
    // Other paths get some room to catch up, but not for ever.
    if (isPastMatches && position - start > MIN_STRETCH && (!hasAlternatives() || position - start > HORIZON / 4))
      break;
  }
  storePath(step.departureOrigin);
  return position;
}

/**
 * Parses from `position` until a stretch ends at `stop` or later, and returns where.
 */
export function parseWithModel(position: usize, stop: usize): usize {
  while (position < min(stop, span().limit)) {
    position = parseStretch(position);
    refreshPrices();
    if (stretch().isSparse && ownIndex().finder != <u32>TREE_FINDER)
      position += min<u32>(((position - span().anchor) >> STRIDE_GROWTH_LOG) * MIN_STRETCH, MAX_STRIDE);
  }
  return position;
}

/** Sets the parser up for the block from `start` to `end`. */
export function startOptimal(encoder: Encoder, start: usize, end: usize): void {
  const isRefining = encoder.scratch != 0;
  const isSparse = encoder.strategy == <u32>TREE_OPTIMAL && !isRefining;
  const hasTree = ownIndex().finder == <u32>TREE_FINDER;
  stretch().sufficientLength = max<u32>(encoder.targetLength, MIN_MATCH_LENGTH);
  stretch().isSparse = isSparse;
  stretch().hasCache = isRefining;
  stretch().slack = (isSparse ? 0 : isRefining ? 30 : 10) * BIT;
  stretch().margin = (isRefining ? 14 : 8) * BIT;
  // In a small block, few offsets come up often enough to repay following other paths.
  const followsOthers = encoder.strategy == <u32>TREE_ULTRA2 && end - start > SEED_SIZE;
  stretch().alternativeCount = followsOthers ? 4 : 0;
  startSpan(start, end);
  // A tree reads less far ahead than the other finders do.
  if (hasTree) span().limit = end - HASH_READ_SIZE;
  span().recordedEnds = RECORDED_END;
  if (isSparse) span().recordedEnds = hasTree ? SPARSE_TREE_END : SPARSE_END;
  else if (encoder.strategy == <u32>TREE_ULTRA)
    span().recordedEnds = min(max(encoder.targetLength, SPARSE_TREE_END), RECORDED_END);
}

function parseAdaptively(encoder: Encoder, start: usize, end: usize, penalty: i32): void {
  startOptimal(encoder, start, end);
  startCollecting();
  loadModel(encoder, start, end, penalty);
  parseWithModel(start, end);
  saveModel(encoder);
}

const SAVED_REPEATS = memory.data(offsetof<Repeats>(), 4);

/** Parses the start of the frame's first block only for its statistics, then empties the index again. */
function seedModel(encoder: Encoder, start: usize, end: usize): void {
  const seedEnd = min(end, start + SEED_SIZE);
  changetype<Repeats>(SAVED_REPEATS).copyRepeats(block());
  block().blockEnd = seedEnd;
  parseAdaptively(encoder, start, seedEnd, SEED_PENALTY);
  forgetPositions(ownIndex(), start, span().limit);
  block().blockEnd = end;
  block().next = SEQUENCES;
  block().copyRepeats(changetype<Repeats>(SAVED_REPEATS));
}

/** Stores sequences for the block from `start` to `end`, and returns where the last one ends. */
export function parseOptimal(encoder: Encoder, start: usize, end: usize): usize {
  // No finder records the last few positions of a block or a prefix, so only a new index starts here.
  const isIndexEmpty = ownIndex().next == start;
  const needsSeed = !encoder.hasStatistics && !encoder.entropy.huffman.symbolCount;
  // `btultra` seeds the prices only where that is a small part of its work.
  const isLarge = end - start > 4 * SEED_SIZE;
  if (encoder.strategy > <u32>(isLarge ? TREE_OPTIMAL : TREE_ULTRA) && needsSeed && isIndexEmpty)
    seedModel(encoder, start, end);
  parseAdaptively(encoder, start, end, encoder.strategy == <u32>TREE_OPTIMAL ? SPARSE_PENALTY : SEQUENCE_PENALTY);
  return span().anchor;
}
