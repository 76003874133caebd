// The exports of the whole build.

import { BLOCK_OUTPUT, SEQUENCES } from "./encode/buffers";

export * from "./decoder";
export { encodeBlock, writeBlocks } from "./encode/encode";
export {
  configureEncoder,
  configureIndex,
  configureLongDistance,
  forgetRepeats,
  indexHistory,
  indexLongHistory,
  indexOf,
  rebaseIndex,
  slideWindow,
} from "./encode/setup";
export { adoptSequences, parseBlock, resolveSequences, sequenceCount } from "./match/parse";

export function blockOutputAddress(): usize {
  return BLOCK_OUTPUT;
}

export function sequencesAddress(): usize {
  return SEQUENCES;
}
