// Reads the entropy tables of a dictionary (RFC 8878, section 5).

import { BAD_OFFSET } from "../common/abi";
import { codeCount, FIELD_COUNT, maxAccuracy, OFFSET } from "../common/format";
import { readDistribution } from "./fse";
import { readHuffmanWeights } from "./huffman-weights";
import { EntropyState } from "./state";

const REPEAT_OFFSETS_SIZE = 12;

/** `source` follows the dictionary's magic number and ID. Returns the bytes that come before the content. */
export function readDictionaryTables(state: EntropyState, source: usize, size: i32): i32 {
  let used = readHuffmanWeights(state.huffman, source, size);
  if (used < 0) return used;

  // A dictionary has the offsets first, then match lengths, then literal lengths.
  for (let index: u32 = 0; index < FIELD_COUNT; index++) {
    const field = (OFFSET + index) % FIELD_COUNT;
    const tableSize = readDistribution(
      state.distribution(field),
      source + used,
      size - used,
      codeCount(field),
      maxAccuracy(field),
    );
    if (tableSize < 0) return tableSize;
    used += tableSize;
  }

  const contentSize = size - used - REPEAT_OFFSETS_SIZE;
  if (contentSize < 0) return BAD_OFFSET;
  state.repeat1 = load<u32>(source + used);
  state.repeat2 = load<u32>(source + used, 4);
  state.repeat3 = load<u32>(source + used, 8);
  if (max(state.repeat1 - 1, max(state.repeat2 - 1, state.repeat3 - 1)) >= <u32>contentSize) return BAD_OFFSET;
  return used + REPEAT_OFFSETS_SIZE;
}
