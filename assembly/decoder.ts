// The exports of the decoder-only build.

import { BLOCK_INPUT } from "./decode/buffers";

export { digestChecksum, resetChecksum, updateChecksum } from "./common/checksum";
export { decodeBlock } from "./decode/block";
export { readDictionaryTables } from "./entropy/dictionary";
export { resetEntropy } from "./entropy/state";

export function blockInputAddress(): usize {
  return BLOCK_INPUT;
}

/** The first address that the shell may allocate. */
export function heapAddress(): usize {
  return __heap_base;
}
