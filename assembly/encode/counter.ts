// Writes a block that may hold a counter twice, as it was parsed and as a counter (match/counter.ts), and keeps the
// smaller.

import { ENTROPY_STATE_SIZE } from "../common/abi";
import { fillWide } from "../common/bytes";
import { countBytes } from "../entropy/histogram";
import { EntropyState } from "../entropy/state";
import { COUNTER_CUTS, hasCounter, parseCounter } from "../match/counter";
import { block } from "../match/sequence";
import { OUTPUT_FULL, writeCompressedBlock } from "./block";
import { BLOCK_OUTPUT, COUNTS_SIZE, SEQUENCES } from "./buffers";
import { Encoder } from "./context";
import { closeSequences, COUNTS, gather, Mark } from "./gather";
import { startGathering } from "./split";
import { writeBlocks } from "./write";

/** In a shorter block, looking for a counter would take a noticeable share of the time. */
const MIN_SEARCHED_SIZE: u32 = 1 << 15;

const ENTROPY_BEFORE = memory.data(ENTROPY_STATE_SIZE, 16);
const ENTROPY_AFTER = memory.data(ENTROPY_STATE_SIZE, 16);
const MARKS = memory.data(offsetof<Mark>() * 2, 4);

/** Whether the block that was just parsed may be a counter, and the encoder is free to write it as one. */
export function mayCount(encoder: Encoder, source: usize, size: u32): bool {
  if (encoder.segmentCount == 1 || encoder.targetBlockSize || !encoder.compressesLiterals) return false;
  return encoder.wasCounter || (size >= MIN_SEARCHED_SIZE && hasCounter(source));
}

/** Writes the stored sequences as a block for each of COUNTER_CUTS, and returns the end. */
function writeRuns(target: usize, encoder: Encoder, source: usize, end: usize, isLast: bool): usize {
  const from = changetype<Mark>(MARKS);
  const to = changetype<Mark>(MARKS + offsetof<Mark>());
  startGathering(from, source);
  for (let cut = COUNTER_CUTS; from.source < end; cut += 4) {
    gather(from, to, load<u32>(cut), false);
    if (to.source == from.source) continue;
    countBytes(COUNTS, from.literals, to.literals);
    target = writeCompressedBlock(target, encoder, from, to, COUNTS, COUNTS, isLast && to.source == end);
    fillWide(COUNTS, 0, COUNTS_SIZE);
    memory.copy(MARKS, changetype<usize>(to), offsetof<Mark>());
  }
  return target;
}

/** Does what `writeBlocks` does. */
export function writeCounter(encoder: Encoder, source: usize, size: u32, lastLiterals: u32, isLast: bool): u32 {
  const before = changetype<EntropyState>(ENTROPY_BEFORE);
  const after = changetype<EntropyState>(ENTROPY_AFTER);
  before.copyFrom(encoder.entropy);
  const usualSize = writeBlocks(encoder, source, size, lastLiterals, isLast);
  after.copyFrom(encoder.entropy);

  block().next = SEQUENCES;
  block().loadRepeats(before, <u32>(source - block().floor(source)));
  const anchor = parseCounter(source);
  encoder.wasCounter = false;
  if (anchor <= source) return usualSize;

  // The next block's parser should not take literals to be free.
  const literalCost = encoder.literalCost;
  encoder.entropy.copyFrom(before);
  closeSequences(block().next, <u32>(source + size - anchor));
  const target = BLOCK_OUTPUT + usualSize;
  const end = writeRuns(target, encoder, source, source + size, isLast);
  encoder.literalCost = literalCost;
  if (end >= min(target + usualSize, OUTPUT_FULL)) {
    encoder.entropy.copyFrom(after);
    return usualSize;
  }
  encoder.wasCounter = true;
  block().saveRepeats(encoder.entropy);
  memory.copy(BLOCK_OUTPUT, target, end - target);
  return <u32>(end - target);
}
