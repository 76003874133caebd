// The binary-tree finder. The positions with one hash form a search tree, ordered by the bytes that follow them.
//
// `heads` holds each tree's root, and `links` is a ring with a node for each position: its smaller and its larger child.
// A new position becomes the root. Its walk goes down the old tree as a search would, and hangs each node that it passes
// to its own smaller or larger side. It meets its nearest neighbours in the order on the way, which are its longest
// matches. Nodes get older with depth, so of each length it finds the nearest match. What lies below the last node that
// `attempts` allows is cut off.
//
// Each step of a walk waits for memory and then branches at random. So the walks for a batch of positions take turns,
// a step each, in lanes: their cache misses overlap, and a step needs no branch. A link that a walk has yet to fill
// holds PENDING, and a later walk in the same tree waits there. The trees thus come out as if the walks ran one by one.
//
// Invariants: outside a batch no link is PENDING. Order is decided by MAX_COMPARED_LENGTH bytes at most, and a node that
// equals a new one that far is replaced by it. FOUND has the matches of the last batch, which ends at the index's `next`.

import { MIN_MATCH_LENGTH } from "../encode/abi";
import { commonEnd, commonLength, VECTOR_SIZE } from "../common/bytes";
import { REPEAT_CODES } from "../common/format";
import { dictionaryIndex, HASH_READ_SIZE, MatchIndex, ownIndex, slotOf } from "./match-index";
import {
  addLongerMatches,
  addMatch,
  lengthAt,
  MATCH_SIZE,
  MATCHES,
  matchesEnd,
  MAX_COMPARED_LENGTH,
  offsetValueAt,
  setMatch,
} from "./match-list";
import { isWorthFetching, prefetch } from "./prefetch";
import { span } from "./span";
import { block, commonPrefix } from "./sequence";

const SMALLER: u32 = 0;
const LARGER: u32 = 4;
const PENDING: u32 = 1;
const UNUSED_LINK = memory.data(4, 4);

/** One walk. The first two pairs of fields are indexed by SMALLER and LARGER. */
@unmanaged
class Lane {
  /** The links that wait for the next smaller and the next larger node. */
  smallerLink: usize;
  largerLink: usize;
  /** What the last node of each side shared with the position. All nodes below share the lesser. */
  smallerLength: u32;
  largerLength: u32;
  /** 0 for an idle lane. */
  position: usize;
  /** The position to visit next, and its node. The walk is over once that is below `floor`. */
  entry: usize;
  node: usize;
  floor: usize;
  attempts: u32;
  bestLength: u32;
  /** The position's list in FOUND, and the last match in it. */
  list: usize;
  lastMatch: usize;
}

const LANE_SIZE = offsetof<Lane>();
const LANE_COUNT: u32 = 16;
const LANES = memory.data(LANE_COUNT * LANE_SIZE, 64);
const LANES_END = LANES + LANE_COUNT * LANE_SIZE;
const SIDE_LENGTHS = offsetof<Lane>("smallerLength");

const BATCH_SIZE: u32 = 256;
/** A list is the address of its last match, then matches of rising length. In a full one, a longer match replaces the last. */
const LIST_SIZE: u32 = 16 * MATCH_SIZE;
const FOUND = memory.data(BATCH_SIZE * LIST_SIZE, 64);

/** The span's usual `recordedEnds` for a tree. A match's older copy stands for the positions before those. */
export const RECORDED_END: u32 = 384;
/** The same for a run, a long match that overlaps its copy, where each position would find all the ones before it. */
const RECORDED_RUN_END: u32 = 8;
const MIN_RUN_LENGTH: u32 = 128;


@unmanaged
class Batch {
  start: usize;
  /** The next position to get a lane, and the first that will not. */
  next: usize;
  end: usize;
  /** The node of an older position may have been overwritten. */
  ringStart: usize;
  /** The positions before this are inside a long match. */
  resumption: usize;
  /** No position of the batch has fewer bytes to compare. */
  plainLength: u32;
  ringMask: u32;
  busyLanes: u32;
}

const BATCH = memory.data(offsetof<Batch>(), 16);


@inline
function batch(): Batch {
  return changetype<Batch>(BATCH);
}


@inline
function headOf(index: MatchIndex, position: usize): usize {
  return slotOf(index.heads, load<u64>(position), index.multiplier, index.headShift);
}


@inline
function ringMask(index: MatchIndex): u32 {
  return (1 << (index.linkLog - 1)) - 1;
}


@inline
function nodeOf(index: MatchIndex, entry: usize): usize {
  return index.links + (((entry + index.ringBias) & ringMask(index)) << 3);
}


@inline
function compareEnd(position: usize): usize {
  return position + min(<u32>(block().blockEnd - position), MAX_COMPARED_LENGTH);
}

/** `nodeOf` in the own index, during a batch. */
@inline
function ownNodeOf(entry: usize): usize {
  return ownIndex().links + (((entry + ownIndex().ringBias) & batch().ringMask) << 3);
}


@inline
function headFor(lane: Lane, entry: usize): void {
  lane.entry = entry;
  lane.node = ownNodeOf(entry);
}


@inline
function startWalk(index: MatchIndex, lane: Lane): void {
  const position = batch().next++;
  prefetch(position);
  // The walk after this one will find that it is in a run, and all that start meanwhile would be slow and wasted.
  if (load<u64>(position) == load<u64>(position, 1)) {
    if (commonLength(position + 1, position, compareEnd(position)) > MIN_RUN_LENGTH + RECORDED_RUN_END)
      batch().end = min(batch().end, position + 2);
  }
  const head = headOf(index, position);
  headFor(lane, load<u32>(head));
  store<u32>(head, position);
  const node = ownNodeOf(position);
  store<u32>(node, PENDING, SMALLER);
  store<u32>(node, PENDING, LARGER);
  lane.smallerLink = node + SMALLER;
  lane.largerLink = node + LARGER;
  lane.smallerLength = lane.largerLength = 0;
  lane.position = position;
  lane.floor = max(block().floor(position), batch().ringStart);
  lane.attempts = index.attempts;
  lane.bestLength = MIN_MATCH_LENGTH - 1;
  lane.list = lane.lastMatch = FOUND + (position - batch().start) * LIST_SIZE;
  batch().busyLanes++;
}


@inline
function addFound(lane: Lane, length: u32): void {
  if (length <= lane.bestLength) return;
  lane.bestLength = length;
  lane.lastMatch = min(lane.lastMatch + MATCH_SIZE, lane.list + LIST_SIZE - MATCH_SIZE);
  setMatch(lane.lastMatch, length, <u32>(lane.position - lane.entry) + REPEAT_CODES);
}

/** A long match also ends the batch, since the positions after its start may not be wanted. */
@inline
function endWalk(lane: Lane): void {
  // A position that has left the ring has no node any more, but its bytes may still be in the window.
  const position = lane.position;
  if (lane.entry >= block().floor(position)) addFound(lane, commonLength(position, lane.entry, compareEnd(position)));
  store<u32>(lane.smallerLink, 0);
  store<u32>(lane.largerLink, 0);
  store<u32>(lane.list, lane.lastMatch);
  const length = lane.bestLength;
  if (length > min(span().recordedEnds, MIN_RUN_LENGTH)) {
    const nearest = lane.list + MATCH_SIZE;
    const runLength = offsetValueAt(nearest) < lengthAt(nearest) ? lengthAt(nearest) : 0;
    const skipped = max(
      <i32>(length - span().recordedEnds),
      runLength > MIN_RUN_LENGTH ? <i32>(runLength - RECORDED_RUN_END) : 0,
    );
    if (skipped) {
      batch().resumption = max(batch().resumption, position + skipped);
      batch().end = batch().next;
    }
  }
  lane.position = lane.entry = 0;
  batch().busyLanes--;
}

/** Ends a walk at a node that equals its position as far as bytes are compared. */
@inline
function meetEqualNode(lane: Lane, length: u32): void {
  // At the block's end the order is unknown, and the subtree is dropped: a guess could mislead later walks.
  if (length == MAX_COMPARED_LENGTH) {
    const smaller = load<u32>(lane.node, SMALLER);
    const larger = load<u32>(lane.node, LARGER);
    if (smaller == PENDING || larger == PENDING) return;
    store<u32>(lane.smallerLink, smaller);
    store<u32>(lane.largerLink, larger);
    lane.smallerLink = lane.largerLink = UNUSED_LINK;
  }
  lane.entry = 0;
}


@inline
function visitNode(lane: Lane): void {
  const position = lane.position;
  const entry = lane.entry;
  let length = min(lane.smallerLength, lane.largerLength);
  const more = commonPrefix(position + length, entry + length);
  length += more;
  if (more == VECTOR_SIZE || length >= batch().plainLength) {
    const end = compareEnd(position);
    length = <u32>(commonEnd(position + length, entry + length, end) - position);
    if (position + length == end) {
      addFound(lane, length);
      meetEqualNode(lane, length);
      return;
    }
  }
  addFound(lane, length);

  // A smaller node keeps its smaller children, and the walk goes on among its larger ones.
  const side = u32(load<u8>(entry + length) > load<u8>(position + length)) * LARGER;
  const link = lane.node + (side ^ LARGER);
  const child = load<u32>(link);
  if (child == PENDING) return;
  const sideOfLane = changetype<usize>(lane) + side;
  store<u32>(load<u32>(sideOfLane), entry);
  store<u32>(sideOfLane, link);
  store<u32>(sideOfLane, length, SIDE_LENGTHS);
  store<u32>(link, PENDING);
  headFor(lane, select(child, 0, --lane.attempts));
}

/** Records and searches a batch of positions from the own index's next one, at least one and not past `end`. */
function walkBatch(end: usize): void {
  const index = ownIndex();
  batch().start = batch().next = index.next;
  // A batch overwrites old nodes while its first walks are under way, so it is a small part of the ring.
  batch().end = end = min(end, index.next + min(BATCH_SIZE, ringMask(index) >> 3));
  batch().ringStart = end - min<usize>(end, ringMask(index));
  batch().ringMask = ringMask(index);
  batch().plainLength = <u32>(compareEnd(end) - end);
  batch().resumption = 0;
  // An idle lane's entry is 0, so it needs only a floor above that, and a node to fetch.
  for (let record = LANES; record < LANES_END; record += LANE_SIZE) {
    changetype<Lane>(record).floor = 1;
    changetype<Lane>(record).node = UNUSED_LINK;
  }
  do {
    for (let record = LANES; record < LANES_END; record += LANE_SIZE) {
      const lane = changetype<Lane>(record);
      if (lane.entry >= lane.floor) {
        visitNode(lane);
        continue;
      }
      if (lane.position) endWalk(lane);
      if (batch().next < batch().end) startWalk(index, lane);
    }
    if (!isWorthFetching()) continue;
    // The next steps' cache misses start together. See prefetch.ts.
    for (let record = LANES; record < LANES_END; record += LANE_SIZE) {
      load<u32>(changetype<Lane>(record).node);
      load<u8>(changetype<Lane>(record).entry);
    }
  } while (batch().busyLanes);
  index.next = batch().next;
}

/** Records the positions from the own index's next one to `end`, but for those inside long matches. */
export function indexTree(end: usize): void {
  const index = ownIndex();
  while (index.next < end) {
    walkBatch(end);
    index.next = min(max(index.next, batch().resumption), end);
  }
}

/** Empties the tree that `position` is in. */
@inline
export function forgetTree(index: MatchIndex, position: usize): void {
  store<u32>(headOf(index, position), 0);
}

/** Like `searchTree`, in the dictionary's trees, which it leaves as they are. */
function searchDictionary(position: usize, bestLength: u32): u32 {
  const index = dictionaryIndex();
  const ringStart = index.next - min<usize>(index.next, ringMask(index));
  const end = compareEnd(position);
  let smallerLength: u32 = 0;
  let largerLength: u32 = 0;
  let entry: usize = load<u32>(headOf(index, position));
  for (let attempts = index.attempts; attempts && entry; attempts--) {
    const candidate = block().historyStart + entry;
    let length = min(smallerLength, largerLength);
    length += commonLength(position + length, candidate + length, end);
    addMatch(length, <u32>(position - candidate) + REPEAT_CODES, length > bestLength);
    bestLength = max(bestLength, length);
    if (entry < ringStart || position + length == end) break;
    if (load<u8>(candidate + length) < load<u8>(position + length)) {
      smallerLength = length;
      entry = load<u32>(nodeOf(index, entry), LARGER);
    } else {
      largerLength = length;
      entry = load<u32>(nodeOf(index, entry), SMALLER);
    }
  }
  return bestLength;
}

/**
 * Adds to MATCHES those at `position` that are longer than `bestLength`, and returns the longest length, or else
 * `bestLength`. Positions must rise from call to call.
 */
export function searchTree(position: usize, bestLength: u32): u32 {
  if (position >= ownIndex().next) {
    indexTree(position);
    walkBatch(block().blockEnd - HASH_READ_SIZE);
  }
  const list = FOUND + (position - batch().start) * LIST_SIZE;
  bestLength = addLongerMatches(list + MATCH_SIZE, load<u32>(list) + MATCH_SIZE, bestLength);
  if (block().hasDictionary) bestLength = searchDictionary(position, bestLength);
  if (bestLength < MAX_COMPARED_LENGTH || matchesEnd == MATCHES) return bestLength;

  const offsetValue = offsetValueAt(matchesEnd - MATCH_SIZE);
  bestLength = commonLength(position, position - (offsetValue - REPEAT_CODES), block().blockEnd);
  setMatch(matchesEnd - MATCH_SIZE, bestLength, offsetValue);
  return bestLength;
}
