// Turns a block's sequences into what the entropy stage codes: literals in one run, codes, and counts.

import { MIN_MATCH_LENGTH, SEQUENCE_SIZE } from "../common/abi";
import { copy16, copyWide, highBit } from "../common/bytes";
import { literalLengthCode, matchLengthCode } from "../common/codes";
import { LITERAL_LENGTH_BITS, MATCH_LENGTH_BITS } from "../common/format";
import { Sequence } from "../match/sequence";
import { COUNTS_SIZE, LITERAL_LENGTH_COUNTS, MATCH_LENGTH_COUNTS, OFFSET_COUNTS } from "./buffers";

/** Gathering rewrites each Sequence in place as one of these. */
@unmanaged
export class CodedSequence {
  /** The extra bits of the literal length, the match length and the offset, from low to high. */
  extraBits: u64;
  // In the order of the fields' numbers.
  literalLengthCode: u8;
  offsetCode: u8;
  matchLengthCode: u8;
  extraBitCount: u8;
}

/** A place in a block, as seen in its source, its sequences and its gathered literals. */
@unmanaged
export class Mark {
  source: usize;
  sequence: usize;
  literals: usize;
}

/** `gather` adds the codes that it meets to these counts. */
export const COUNTS = memory.data(COUNTS_SIZE, 64);

// Lengths below these are their own codes, with no extra bits.
const PLAIN_LITERAL_LENGTHS: u32 = 16;
const PLAIN_MATCH_LENGTHS: u32 = 32;

/** Gathers the sequences that end by `stop`, and sets `to` to the place after them. */
function gatherSequences(from: Mark, to: Mark, stop: usize): void {
  let source = from.source;
  let record = from.sequence;
  let literals = from.literals;
  while (true) {
    const sequence = changetype<Sequence>(record);
    const literalLength = sequence.literalLength;
    const next = source + literalLength + sequence.matchLength;
    if (next > stop) break;

    const excess = sequence.matchLength - MIN_MATCH_LENGTH;
    const offsetCode = highBit(sequence.offsetValue);
    let extraBits = <u64>(sequence.offsetValue ^ (1 << offsetCode));
    let extraBitCount = offsetCode;
    let literalCode = literalLength;
    let matchCode = excess;
    if (((literalLength * (PLAIN_MATCH_LENGTHS / PLAIN_LITERAL_LENGTHS)) | excess) < PLAIN_MATCH_LENGTHS) {
      copy16(literals, source);
    } else {
      copyWide(literals, source, literalLength);
      literalCode = literalLengthCode(literalLength);
      matchCode = matchLengthCode(excess);
      // Every code's baseline is a multiple of its range, so the extra bits are a length's low bits.
      const matchBits: u32 = load<u8>(matchCode, MATCH_LENGTH_BITS);
      const literalBits: u32 = load<u8>(literalCode, LITERAL_LENGTH_BITS);
      extraBits = (extraBits << matchBits) | (excess & ((1 << matchBits) - 1));
      extraBits = (extraBits << literalBits) | (literalLength & ((1 << literalBits) - 1));
      extraBitCount += matchBits + literalBits;
    }

    const coded = changetype<CodedSequence>(record);
    coded.extraBits = extraBits;
    coded.literalLengthCode = <u8>literalCode;
    coded.offsetCode = <u8>offsetCode;
    coded.matchLengthCode = <u8>matchCode;
    coded.extraBitCount = <u8>extraBitCount;
    let slot = literalCode << 2;
    store<u32>(slot, load<u32>(slot, COUNTS + LITERAL_LENGTH_COUNTS) + 1, COUNTS + LITERAL_LENGTH_COUNTS);
    slot = offsetCode << 2;
    store<u32>(slot, load<u32>(slot, COUNTS + OFFSET_COUNTS) + 1, COUNTS + OFFSET_COUNTS);
    slot = matchCode << 2;
    store<u32>(slot, load<u32>(slot, COUNTS + MATCH_LENGTH_COUNTS) + 1, COUNTS + MATCH_LENGTH_COUNTS);

    literals += literalLength;
    source = next;
    record += SEQUENCE_SIZE;
  }
  to.source = source;
  to.sequence = record;
  to.literals = literals;
}

/**
 * Gathers from `from` as far towards `stop` as a block may end, and sets `to` to that place.
 * The sequences must end with the record that `closeSequences` writes. A sequence's literals can be
 * divided only where a block `isCertain` to end, since it then counts only those in its own block.
 */
export function gather(from: Mark, to: Mark, stop: usize, isCertain: bool): void {
  gatherSequences(from, to, stop);
  // The next sequence keeps a literal: without any, its repeat code would mean another offset.
  const next = changetype<Sequence>(to.sequence);
  if (!next.literalLength || (next.matchLength && !isCertain)) return;
  const taken = min(<u32>(stop - to.source), next.literalLength - 1);
  copyWide(to.literals, to.source, taken);
  next.literalLength -= taken;
  to.source += taken;
  to.literals += taken;
}

/** Ends the sequences at `record` with one that reaches past the block, for `gather` to stop at. */
export function closeSequences(record: usize, lastLiterals: u32): void {
  changetype<Sequence>(record).set(lastLiterals + 1, 0, 0);
}
