// Decodes Huffman streams into LITERALS. Each symbol waits on the one before it, so speed comes
// from running four streams at once, and from taking two symbols a look-up.

import { JUMP_TABLE_SIZE, MAX_HUFFMAN_BITS, MIN_FOUR_STREAM_LITERALS } from "../common/format";
import { openStream, PEEKED_BITS } from "../entropy/bit-reader";
import { LITERALS, STREAM_BASE } from "./buffers";
import { LENGTHS, PAIR_COUNTS, PAIR_LENGTHS, PAIRS, SYMBOLS, usePairs } from "./huffman-tables";


@unmanaged
class Stream {
  cursor: i32;
  /** The cursor of a stream that is exactly used up. */
  lastCursor: i32;
  // Indexes into LITERALS.
  target: u32;
  end: u32;
}

const STREAM_SIZE: u32 = 16;
const STREAMS = memory.data(4 * STREAM_SIZE, 16);
/** A round is one refill and this many look-ups. */
const ROUND_SIZE: u32 = 5;
const INDEX_SHIFT: u64 = 64 - MAX_HUFFMAN_BITS;
// Pairs repay the building of their table when literals are many, and short enough to pair up.
const MIN_PAIRED_LITERALS: u32 = 6144;
const MAX_PAIRED_BITS: u32 = 7;


@inline
function streamAt(index: u32): Stream {
  return changetype<Stream>(STREAMS + index * STREAM_SIZE);
}

/** The next bits, above a sentinel. Once some are shifted out, `consume` finds how many. */
@inline
function refill(stream: Stream): u64 {
  if (ROUND_SIZE * MAX_HUFFMAN_BITS >= PEEKED_BITS) ERROR("a refill has too few bits");
  const cursor = stream.cursor;
  return (load<u64>(cursor >>> 3, STREAM_BASE - 7) | 1) << u64(~cursor & 7);
}


@inline
function consume(stream: Stream, bits: u64): void {
  stream.cursor = (stream.cursor | 7) - <i32>ctz(bits);
}

/**
 * Decodes a symbol or, with pairs, one or two while writing two. Returns the remaining bits.
 * The target stays in memory: four streams' bits take all the registers there are.
 */
@inline
function lookUp(stream: Stream, bits: u64, withPairs: bool): u64 {
  const index = <u32>(bits >> INDEX_SHIFT);
  const target = stream.target;
  if (withPairs) {
    store<u16>(target, load<u16>(index << 1, PAIRS), LITERALS);
    stream.target = target + load<u8>(index, PAIR_COUNTS);
    return bits << load<u8>(index, PAIR_LENGTHS);
  }
  store<u8>(target, load<u8>(index, SYMBOLS), LITERALS);
  stream.target = target + 1;
  return bits << load<u8>(index, LENGTHS);
}


@inline
function runOne(stream: Stream, withPairs: bool): void {
  let bits = lookUp(stream, refill(stream), withPairs);
  bits = lookUp(stream, lookUp(stream, bits, withPairs), withPairs);
  consume(stream, lookUp(stream, lookUp(stream, bits, withPairs), withPairs));
}


@inline
function runFour(rounds: u32, withPairs: bool): void {
  for (; rounds; rounds--) {
    let bits0 = refill(streamAt(0));
    let bits1 = refill(streamAt(1));
    let bits2 = refill(streamAt(2));
    let bits3 = refill(streamAt(3));
    bits0 = lookUp(streamAt(0), bits0, withPairs);
    bits1 = lookUp(streamAt(1), bits1, withPairs);
    bits2 = lookUp(streamAt(2), bits2, withPairs);
    bits3 = lookUp(streamAt(3), bits3, withPairs);
    bits0 = lookUp(streamAt(0), bits0, withPairs);
    bits1 = lookUp(streamAt(1), bits1, withPairs);
    bits2 = lookUp(streamAt(2), bits2, withPairs);
    bits3 = lookUp(streamAt(3), bits3, withPairs);
    bits0 = lookUp(streamAt(0), bits0, withPairs);
    bits1 = lookUp(streamAt(1), bits1, withPairs);
    bits2 = lookUp(streamAt(2), bits2, withPairs);
    bits3 = lookUp(streamAt(3), bits3, withPairs);
    bits0 = lookUp(streamAt(0), bits0, withPairs);
    bits1 = lookUp(streamAt(1), bits1, withPairs);
    bits2 = lookUp(streamAt(2), bits2, withPairs);
    bits3 = lookUp(streamAt(3), bits3, withPairs);
    consume(streamAt(0), lookUp(streamAt(0), bits0, withPairs));
    consume(streamAt(1), lookUp(streamAt(1), bits1, withPairs));
    consume(streamAt(2), lookUp(streamAt(2), bits2, withPairs));
    consume(streamAt(3), lookUp(streamAt(3), bits3, withPairs));
  }
}


@inline
function roomOf(stream: Stream): u32 {
  return stream.end - stream.target;
}

function leastRoom(): u32 {
  return min(min(roomOf(streamAt(0)), roomOf(streamAt(1))), min(roomOf(streamAt(2)), roomOf(streamAt(3))));
}

function runSingles(rounds: u32): void {
  runFour(rounds, false);
}

function runPairs(rounds: u32): void {
  runFour(rounds, true);
}

/** Decodes the rest of one stream, and says whether that used it up exactly. */
function finish(stream: Stream, hasPairs: bool): bool {
  while (hasPairs && roomOf(stream) >= 2 * ROUND_SIZE) runOne(stream, true);
  while (roomOf(stream) >= ROUND_SIZE) runOne(stream, false);
  let bits = refill(stream);
  while (roomOf(stream)) bits = lookUp(stream, bits, false);
  consume(stream, bits);
  return stream.cursor == stream.lastCursor;
}

/** Sets up a stream for the bytes from `start` to `end`, unless they cannot be one. */
function open(stream: Stream, start: usize, end: usize, target: u32, targetEnd: u32): bool {
  if (end <= start || !load<u8>(end - 1)) return false;
  stream.cursor = openStream(STREAM_BASE, <u32>(end - 1 - STREAM_BASE));
  stream.lastCursor = <i32>(start - STREAM_BASE) * 8 - 1;
  stream.target = target;
  stream.end = targetEnd;
  return true;
}

/** Decodes `count` literals. Returns false for bad data. */
export function decodeOneStream(start: usize, end: usize, count: u32): bool {
  return open(streamAt(0), start, end, 0, count) && finish(streamAt(0), false);
}

/** Decodes `count` literals. Returns false for bad data. */
export function decodeFourStreams(source: usize, end: usize, count: u32): bool {
  if (count < MIN_FOUR_STREAM_LITERALS) return false;
  const quarter = (count + 3) >> 2;
  let start = source + JUMP_TABLE_SIZE;
  for (let index: u32 = 0; index < 4; index++) {
    const streamEnd = index < 3 ? start + load<u16>(source + index * 2) : end;
    if (streamEnd > end || !open(streamAt(index), start, streamEnd, index * quarter, min((index + 1) * quarter, count)))
      return false;
    start = streamEnd;
  }

  const hasPairs = count >= MIN_PAIRED_LITERALS && (end - source) * 8 <= count * MAX_PAIRED_BITS;
  if (hasPairs) {
    usePairs();
    while (leastRoom() >= 2 * ROUND_SIZE) runPairs(leastRoom() / (2 * ROUND_SIZE));
  } else {
    runSingles(leastRoom() / ROUND_SIZE);
  }
  for (let index: u32 = 0; index < 4; index++) if (!finish(streamAt(index), hasPairs)) return false;
  return true;
}
