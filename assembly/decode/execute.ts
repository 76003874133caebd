// The decoder's hot loop: reads sequences from the bit stream and executes them.

import { BAD_OFFSET, BAD_SEQUENCES, BLOCK_OVERFLOW, DECODE_MARGIN } from "../common/abi";
import { copy16, copy32, copyWide } from "../common/bytes";
import { REPEAT_CODES } from "../common/format";
import { PEEKED_BITS, topBits } from "../entropy/bit-reader";
import { EXTRA_BITS, NEXT_ENTRY, STATE_BITS, STATE_MASK, SYMBOL } from "../entropy/fse";
import { BATCH_SIZE, STREAM_BASE } from "./buffers";
import { copyMatch } from "./match-copy";
import {
  LITERAL_LENGTH_BASELINES,
  LITERAL_LENGTH_TABLE,
  MATCH_LENGTH_BASELINES,
  MATCH_LENGTH_TABLE,
  OFFSET_TABLE,
} from "./tables";

/**
 * The decoding of one block, between batches.
 *
 * History is one or two runs of memory. The near one ends at `output` and starts at `nearStart`.
 * The far one, a dictionary or the end of a ring, comes before it.
 */
@unmanaged
export class Progress {
  repeat1: u32;
  repeat2: u32;
  repeat3: u32;
  /** A fourth choice after the repeat offsets. */
  fresh: u32;
  /** Offset codes above this are known to be new offsets, and take a shorter path behind a branch. */
  lastGeneralCode: u32;
  cursor: i32;
  literalLengthEntry: u32;
  offsetEntry: u32;
  matchLengthEntry: u32;
  literals: usize;
  literalsEnd: usize;
  output: usize;
  outputEnd: usize;
  nearStart: usize;
  /** What to add to an address before `nearStart` to find its byte in the far run. It may wrap. */
  farShift: usize;
  /** Where history would start if it were one run. It may wrap: only `output - historyStart` is used. */
  historyStart: usize;
}

const PROGRESS = memory.data(offsetof<Progress>(), 16);


@inline
export function progress(): Progress {
  return changetype<Progress>(PROGRESS);
}

// A short sequence has no extra bits in its lengths, and takes three vector copies.
const SHORT_LITERALS: u32 = 15;
const SHORT_MATCH: u32 = 31;


@inline
export function peekStream(cursor: i32): u64 {
  return load<u64>(cursor >>> 3, STREAM_BASE - 7) << u64(~cursor & 7);
}

/** The 8 bytes that end with the cursor's. Their next unread bit is the one below `unreadBits(cursor)`. */
@inline
function wordAt(cursor: i32): u64 {
  return load<u64>(cursor >>> 3, STREAM_BASE - 7);
}


@inline
function unreadBits(cursor: i32): u32 {
  return (cursor & 7) + PEEKED_BITS;
}

/** `position` is 3 below the state's bits in `word`, which scales them to entries. */
@inline
function nextEntry(first: u32, mask: u32, word: u64, position: u32): u32 {
  return first + ((<u32>rotr<u64>(word, position)) & mask);
}

/** Puts the offset that any `offsetValue` names at the front of the repeat offsets, with no branch. */
@inline
function takeAnyOffset(offsetValue: u32, hasLiterals: bool): void {
  const state = progress();
  const first = state.repeat1;
  const second = state.repeat2;
  state.fresh = select(offsetValue - REPEAT_CODES, first - 1, offsetValue > REPEAT_CODES);
  const choice = min(offsetValue - u32(hasLiterals), REPEAT_CODES);
  state.repeat1 = load<u32>(choice << 2, PROGRESS);
  state.repeat3 = select(state.repeat3, second, choice < 2);
  state.repeat2 = select(second, first, choice == 0);
}

/**
 * Executes up to BATCH_SIZE sequences and returns 0 or an error. The caller checks the cursors
 * afterwards: short sequences check only their offset, and run on into the buffers' margins.
 * It calls no function, since a call would spill its registers on every path.
 */
@inline
function execute(count: u32, hasFarHistory: bool): i32 {
  if (BATCH_SIZE * (SHORT_LITERALS + SHORT_MATCH) + 32 > <u32>DECODE_MARGIN) ERROR("DECODE_MARGIN is too small");
  const state = progress();
  let literals = state.literals;
  let output = state.output;

  do {
    // 57 bits cover an offset of 31 bits and three states of 26.
    let word = wordAt(state.cursor);
    const offsetBits: u32 = load<u8>(state.offsetEntry, OFFSET_TABLE + EXTRA_BITS);
    let position = unreadBits(state.cursor) - offsetBits;
    const leadingOne: u32 = 1 << offsetBits;
    const offsetValue = ((<u32>(word >> position)) & (leadingOne - 1)) + leadingOne;

    let literalLength: u32 = load<u8>(state.literalLengthEntry, LITERAL_LENGTH_TABLE + SYMBOL);
    if (offsetBits > state.lastGeneralCode) {
      state.repeat3 = state.repeat2;
      state.repeat2 = state.repeat1;
      state.repeat1 = offsetValue - REPEAT_CODES;
    } else {
      takeAnyOffset(offsetValue, literalLength != 0);
    }

    let matchLength: u32 = load<u8>(state.matchLengthEntry, MATCH_LENGTH_TABLE + SYMBOL);
    copy16(output, literals);
    if (((literalLength << 1) | matchLength) > SHORT_MATCH) {
      const cursor = (state.cursor & ~7) + position - PEEKED_BITS;
      const bits = peekStream(cursor);
      const matchBits: u32 = load<u8>(state.matchLengthEntry, MATCH_LENGTH_TABLE + EXTRA_BITS);
      const literalBits: u32 = load<u8>(state.literalLengthEntry, LITERAL_LENGTH_TABLE + EXTRA_BITS);
      matchLength = load<u32>(matchLength << 2, MATCH_LENGTH_BASELINES) + topBits(bits, matchBits);
      literalLength = load<u32>(literalLength << 2, LITERAL_LENGTH_BASELINES) + topBits(bits << matchBits, literalBits);
      state.cursor = cursor - matchBits - literalBits;
      if (literals + literalLength > state.literalsEnd) return BAD_SEQUENCES;
      if (output + literalLength + matchLength > state.outputEnd) return BLOCK_OVERFLOW;
      if (literalLength > SHORT_LITERALS) copyWide(output + 16, literals + 16, literalLength - 16);
      word = wordAt(state.cursor);
      position = unreadBits(state.cursor);
    }
    output += literalLength;
    literals += literalLength;

    let entry = state.literalLengthEntry;
    position -= 3 + <u32>load<u8>(entry, LITERAL_LENGTH_TABLE + STATE_BITS);
    state.literalLengthEntry = nextEntry(
      load<u16>(entry, LITERAL_LENGTH_TABLE + NEXT_ENTRY),
      load<u16>(entry, LITERAL_LENGTH_TABLE + STATE_MASK),
      word,
      position,
    );
    entry = state.matchLengthEntry;
    position -= load<u8>(entry, MATCH_LENGTH_TABLE + STATE_BITS);
    state.matchLengthEntry = nextEntry(
      load<u16>(entry, MATCH_LENGTH_TABLE + NEXT_ENTRY),
      load<u16>(entry, MATCH_LENGTH_TABLE + STATE_MASK),
      word,
      position,
    );
    entry = state.offsetEntry;
    position -= load<u8>(entry, OFFSET_TABLE + STATE_BITS);
    state.offsetEntry = nextEntry(
      load<u16>(entry, OFFSET_TABLE + NEXT_ENTRY),
      load<u16>(entry, OFFSET_TABLE + STATE_MASK),
      word,
      position,
    );
    state.cursor = (state.cursor & ~7) + position + 3 - PEEKED_BITS;

    const offset = state.repeat1;
    if (offset > output - state.historyStart) return BAD_OFFSET;
    // The match starts `span` bytes before the end of one run of history.
    let span = offset;
    let source = output - offset;
    if (hasFarHistory) {
      const nearSize = <u32>(output - state.nearStart);
      const isFar = <u32>((<u64>nearSize - <u64>offset) >> 32);
      span -= nearSize & isFar;
      source += state.farShift & isFar;
    }
    if (matchLength <= min(span, SHORT_MATCH)) {
      copy32(output, source);
    } else {
      if (!offset) return BAD_OFFSET;
      let farLength: u32 = 0;
      if (hasFarHistory && offset > output - state.nearStart) {
        farLength = min(matchLength, span);
        copyWide(output, source, farLength);
      }
      if (farLength < matchLength) copyMatch(output + farLength, offset, matchLength - farLength);
    }
    output += matchLength;
  } while (--count);

  state.literals = literals;
  state.output = output;
  return 0;
}

export function executeNear(count: u32): i32 {
  return execute(count, false);
}

export function executeNearAndFar(count: u32): i32 {
  return execute(count, true);
}
