// Writes the bit stream of a sequences section (RFC 8878, section 3.1.1.3.2).

import { SEQUENCE_SIZE } from "./abi";
import { LITERAL_LENGTH, LONG_SEQUENCE_COUNT, MATCH_LENGTH, MAX_FSE_STATES, OFFSET } from "../common/format";
import { BITS_RULE, FIRST_STATE, NEXT_STATES, RULE_SIZE, STATE_RULE } from "../entropy/fse-encoder";
import { EntropyState } from "../entropy/state";
import { BLOCK_OUTPUT, OUTPUT_CAPACITY } from "./buffers";
import { CodedSequence } from "./gather";
import { LITERAL_LENGTH_TABLE, MATCH_LENGTH_TABLE, OFFSET_TABLE } from "./tables";

const STATE_MASK: u32 = MAX_FSE_STATES * 2 - 1;

export function writeSequenceCount(target: usize, count: u32): usize {
  if (count < 128) {
    store<u8>(target, count);
    return target + 1;
  }
  if (count < LONG_SEQUENCE_COUNT) {
    store<u16>(target, bswap<u16>(<u16>(count + 0x8000)));
    return target + 2;
  }
  store<u32>(target, ((count - LONG_SEQUENCE_COUNT) << 8) | 0xff);
  return target + 3;
}


@inline
function appendState(states: u64, state: u32, accuracy: u32): u64 {
  return (states << accuracy) | (state - (1 << accuracy));
}

/**
 * Writes the coded sequences from `first` to `end`, last one first, with the tables that were built
 * for `entropy`. Returns the stream's end; if that is past OUTPUT_CAPACITY, the stream is incomplete.
 */
export function writeSequenceStream(target: usize, first: usize, end: usize, entropy: EntropyState): usize {
  let sequence = changetype<CodedSequence>(end - SEQUENCE_SIZE);
  let literalLengthState: u32 = load<u16>(
    <u32>sequence.literalLengthCode * RULE_SIZE,
    LITERAL_LENGTH_TABLE + FIRST_STATE,
  );
  let offsetState: u32 = load<u16>(<u32>sequence.offsetCode * RULE_SIZE, OFFSET_TABLE + FIRST_STATE);
  let matchLengthState: u32 = load<u16>(<u32>sequence.matchLengthCode * RULE_SIZE, MATCH_LENGTH_TABLE + FIRST_STATE);
  let pending: u64 = 0;
  let pendingCount: u32 = 0;

  while (true) {
    let extraBits = sequence.extraBits;
    let extraBitCount: u32 = sequence.extraBitCount;
    if (pendingCount + extraBitCount > 63) {
      store<u64>(target, pending | (extraBits << pendingCount));
      const taken = 56 - pendingCount;
      target += 7;
      extraBits >>= taken;
      extraBitCount -= taken;
      pending = 0;
      pendingCount = 0;
    }
    pending |= extraBits << pendingCount;
    pendingCount += extraBitCount;
    store<u64>(target, pending);
    target += pendingCount >> 3;
    pending >>= pendingCount & 56;
    pendingCount &= 7;
    if (changetype<usize>(sequence) == first) break;
    if (target > BLOCK_OUTPUT + OUTPUT_CAPACITY) break;
    sequence = changetype<CodedSequence>(changetype<usize>(sequence) - SEQUENCE_SIZE);

    // Rotating right sends the bits that a state sheds to the top, and leaves the rest at the bottom.
    let rule = <u32>sequence.offsetCode * RULE_SIZE;
    let bitCount = (offsetState + load<u32>(rule, OFFSET_TABLE + BITS_RULE)) >> 16;
    let shedCount = bitCount;
    let shed = rotr<u64>(offsetState, bitCount);
    let rest = (<u32>shed) & STATE_MASK;
    offsetState = load<u16>(rest * 2 + load<i16>(rule, OFFSET_TABLE + STATE_RULE), OFFSET_TABLE + NEXT_STATES);

    rule = <u32>sequence.matchLengthCode * RULE_SIZE;
    bitCount = (matchLengthState + load<u32>(rule, MATCH_LENGTH_TABLE + BITS_RULE)) >> 16;
    shedCount += bitCount;
    shed = rotr<u64>((shed & ~(<u64>STATE_MASK)) | matchLengthState, bitCount);
    rest = (<u32>shed) & STATE_MASK;
    matchLengthState = load<u16>(
      rest * 2 + load<i16>(rule, MATCH_LENGTH_TABLE + STATE_RULE),
      MATCH_LENGTH_TABLE + NEXT_STATES,
    );

    rule = <u32>sequence.literalLengthCode * RULE_SIZE;
    bitCount = (literalLengthState + load<u32>(rule, LITERAL_LENGTH_TABLE + BITS_RULE)) >> 16;
    shedCount += bitCount;
    shed = rotr<u64>((shed & ~(<u64>STATE_MASK)) | literalLengthState, bitCount);
    rest = (<u32>shed) & STATE_MASK;
    literalLengthState = load<u16>(
      rest * 2 + load<i16>(rule, LITERAL_LENGTH_TABLE + STATE_RULE),
      LITERAL_LENGTH_TABLE + NEXT_STATES,
    );

    pending |= rotl<u64>(shed & ~(<u64>STATE_MASK), shedCount + pendingCount);
    pendingCount += shedCount;
  }

  const literalLengthAccuracy: u32 = entropy.distribution(LITERAL_LENGTH).accuracy;
  const offsetAccuracy: u32 = entropy.distribution(OFFSET).accuracy;
  const matchLengthAccuracy: u32 = entropy.distribution(MATCH_LENGTH).accuracy;
  let states = appendState(1, literalLengthState, literalLengthAccuracy);
  states = appendState(appendState(states, offsetState, offsetAccuracy), matchLengthState, matchLengthAccuracy);
  store<u64>(target, pending | (states << pendingCount));
  return target + ((pendingCount + literalLengthAccuracy + offsetAccuracy + matchLengthAccuracy + 8) >> 3);
}
