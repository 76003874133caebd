// The decoder's hot loop: reads sequences from the bit stream and executes them.

import { BAD_OFFSET, BAD_SEQUENCES, BLOCK_OVERFLOW, DECODE_MARGIN } from "../common/abi";
import { copy16, copy32, copyWide } from "../common/bytes";
import { REPEAT_CODES } from "../common/format";
import { topBits } from "../entropy/bit-reader";
import { BASELINE, EXTRA_BITS, FSE_ENTRY_SIZE, NEXT_ENTRY, STATE_BITS } from "../entropy/fse";
import { BATCH_SIZE, STREAM_BASE } from "./buffers";
import { copyMatch } from "./match-copy";
import { LITERAL_LENGTH_TABLE, MATCH_LENGTH_TABLE, OFFSET_TABLE } from "./tables";

/**
 * The decoding of one block, between batches.
 *
 * History is one or two runs of memory. The near one ends at `output` and starts at `nearStart`.
 * The far one, a dictionary or the end of a ring, comes before it and ends at `farEnd`.
 */
@unmanaged
export class Progress {
  cursor: i32;
  literalLengthEntry: u32;
  offsetEntry: u32;
  matchLengthEntry: u32;
  repeat1: u32;
  repeat2: u32;
  repeat3: u32;
  literals: usize;
  literalsEnd: usize;
  output: usize;
  outputEnd: usize;
  nearStart: usize;
  farEnd: usize;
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
const STATE_MASK: u32 = 0x1ff;


@inline
export function peekStream(cursor: i32): u64 {
  return load<u64>(cursor >>> 3, STREAM_BASE - 7) << u64(~cursor & 7);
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
  let cursor = state.cursor;
  let literalLengthEntry = state.literalLengthEntry;
  let offsetEntry = state.offsetEntry;
  let matchLengthEntry = state.matchLengthEntry;
  let repeat1 = state.repeat1;
  let repeat2 = state.repeat2;
  let repeat3 = state.repeat3;
  let literals = state.literals;
  let output = state.output;

  do {
    // 57 bits cover an offset of 31 bits and three states of 26.
    let bits = peekStream(cursor);
    const offsetBits: u32 = load<u8>(offsetEntry, OFFSET_TABLE + EXTRA_BITS);
    const offsetValue = load<u32>(offsetEntry, OFFSET_TABLE + BASELINE) + topBits(bits, offsetBits);
    bits <<= offsetBits;
    cursor -= offsetBits;

    let literalLength = load<u32>(literalLengthEntry, LITERAL_LENGTH_TABLE + BASELINE);
    let matchLength = load<u32>(matchLengthEntry, MATCH_LENGTH_TABLE + BASELINE);
    if (((literalLength << 1) | matchLength) > SHORT_MATCH) {
      bits = peekStream(cursor);
      const matchBits: u32 = load<u8>(matchLengthEntry, MATCH_LENGTH_TABLE + EXTRA_BITS);
      const literalBits: u32 = load<u8>(literalLengthEntry, LITERAL_LENGTH_TABLE + EXTRA_BITS);
      matchLength += topBits(bits, matchBits);
      literalLength += topBits(bits << matchBits, literalBits);
      cursor -= matchBits + literalBits;
      bits = peekStream(cursor);
      if (literals + literalLength > state.literalsEnd) return BAD_SEQUENCES;
      if (output + literalLength + matchLength > state.outputEnd) return BLOCK_OVERFLOW;
      copyWide(output, literals, literalLength);
    } else {
      copy16(output, literals);
    }
    output += literalLength;
    literals += literalLength;

    // Rotating brings a state's bits down to the low end, which is kept clear for them.
    let stateBits: u32 = load<u8>(literalLengthEntry, LITERAL_LENGTH_TABLE + STATE_BITS);
    cursor -= stateBits;
    bits = rotl<u64>(bits & ~(<u64>STATE_MASK), stateBits);
    literalLengthEntry =
      load<u16>(literalLengthEntry, LITERAL_LENGTH_TABLE + NEXT_ENTRY) + ((<u32>bits) & STATE_MASK) * FSE_ENTRY_SIZE;
    stateBits = load<u8>(matchLengthEntry, MATCH_LENGTH_TABLE + STATE_BITS);
    cursor -= stateBits;
    bits = rotl<u64>(bits & ~(<u64>STATE_MASK), stateBits);
    matchLengthEntry =
      load<u16>(matchLengthEntry, MATCH_LENGTH_TABLE + NEXT_ENTRY) + ((<u32>bits) & STATE_MASK) * FSE_ENTRY_SIZE;
    stateBits = load<u8>(offsetEntry, OFFSET_TABLE + STATE_BITS);
    cursor -= stateBits;
    bits = rotl<u64>(bits & ~(<u64>STATE_MASK), stateBits);
    offsetEntry = load<u16>(offsetEntry, OFFSET_TABLE + NEXT_ENTRY) + ((<u32>bits) & STATE_MASK) * FSE_ENTRY_SIZE;

    let offset = offsetValue - REPEAT_CODES;
    if (offsetValue > REPEAT_CODES) {
      repeat3 = repeat2;
      repeat2 = repeat1;
    } else {
      const choice = offsetValue + u32(literalLength == 0);
      offset = select(select(repeat1, repeat2, choice == 1), select(repeat3, repeat1 - 1, choice == 3), choice < 3);
      repeat3 = select(repeat3, repeat2, choice < 3);
      repeat2 = select(repeat2, repeat1, choice == 1);
    }
    repeat1 = offset;

    if (offset > output - state.historyStart) return BAD_OFFSET;
    let source = output - offset;
    if (hasFarHistory) source += select<usize>(state.farEnd - state.nearStart, 0, offset > output - state.nearStart);

    if (
      matchLength <= SHORT_MATCH &&
      offset >= matchLength &&
      !(hasFarHistory && state.farEnd - source < matchLength)
    ) {
      copy32(output, source);
    } else {
      if (!offset) return BAD_OFFSET;
      let farLength: u32 = 0;
      if (hasFarHistory && offset > output - state.nearStart) {
        farLength = min(matchLength, <u32>(state.farEnd - source));
        copyWide(output, source, farLength);
      }
      if (farLength < matchLength) copyMatch(output + farLength, offset, matchLength - farLength);
    }
    output += matchLength;
  } while (--count);

  state.cursor = cursor;
  state.literalLengthEntry = literalLengthEntry;
  state.offsetEntry = offsetEntry;
  state.matchLengthEntry = matchLengthEntry;
  state.repeat1 = repeat1;
  state.repeat2 = repeat2;
  state.repeat3 = repeat3;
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
