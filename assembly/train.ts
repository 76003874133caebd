// The exports of the dictionary trainer. It needs no SIMD, so only its scalar build is used.

export { clearDmers, configureDmers, indexSample, weighDmers } from "./train/dmers";
export { addLookups, indexSegment, startOrdering, takeLastSegment } from "./train/ordering";
export { startSelection, takeSegment } from "./train/selection";
export { clearStatistics, countSequences, estimateSize, writeTables } from "./train/statistics";

/** The first address that the shell may allocate. */
export function heapAddress(): usize {
  return __heap_base;
}
