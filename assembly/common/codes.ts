// From a length to its code (RFC 8878, section 3.1.1.3.2.1.1).

import { highBit } from "./bytes";
import { LITERAL_LENGTH_BITS, MATCH_LENGTH_BITS } from "./format";

// From these values on, each code covers one power of two.
const LISTED_LITERAL_LENGTHS: u32 = 64;
const LISTED_MATCH_LENGTHS: u32 = 128;
const LITERAL_LENGTH_CODE = memory.data(LISTED_LITERAL_LENGTHS);
const MATCH_LENGTH_CODE = memory.data(LISTED_MATCH_LENGTHS);

function fillCodes(table: usize, size: u32, extraBits: usize): void {
  for (let value: u32 = 0, code: u32 = 0; value < size; code++) {
    const range: u32 = 1 << (<u32>load<u8>(extraBits + code));
    memory.fill(table + value, <u8>code, range);
    value += range;
  }
}
fillCodes(LITERAL_LENGTH_CODE, LISTED_LITERAL_LENGTHS, LITERAL_LENGTH_BITS);
fillCodes(MATCH_LENGTH_CODE, LISTED_MATCH_LENGTHS, MATCH_LENGTH_BITS);


@inline
export function literalLengthCode(length: u32): u32 {
  return length < LISTED_LITERAL_LENGTHS ? <u32>load<u8>(length, LITERAL_LENGTH_CODE) : highBit(length) + 19;
}

/** `excess` is the match length minus 3. */
@inline
export function matchLengthCode(excess: u32): u32 {
  return excess < LISTED_MATCH_LENGTHS ? <u32>load<u8>(excess, MATCH_LENGTH_CODE) : highBit(excess) + 36;
}
