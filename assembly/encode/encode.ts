// The encoder's block step: find sequences, then write them.

import { commonLength } from "../common/bytes";
import { MatchIndex } from "../match/match-index";
import { parseOnce } from "../match/parse";
import { writeRleBlock } from "./block";
import { BLOCK_OUTPUT } from "./buffers";
import { Encoder } from "./context";
import { mayCount, writeCounter } from "./counter";
import { refineBlock } from "./refine";
import { writeBlocks } from "./write";

/** Fills SEQUENCES for the `size` bytes at `start`, and returns how many literals follow the last one. */
export function parseBlock(encoder: Encoder, start: usize, size: u32, maxDistance: u32, dictionary: MatchIndex): u32 {
  return encoder.scratch
    ? refineBlock(encoder, start, size, maxDistance, dictionary)
    : parseOnce(encoder, start, size, maxDistance, dictionary);
}

/**
 * Compresses the `size` bytes at `source`, the newest in the window, to BLOCK_OUTPUT, and returns the
 * bytes written. Matches reach back `maxDistance` at most. `dictionary`, unless 0, indexes the
 * history's first bytes, all within reach.
 */
export function encodeBlock(
  encoder: Encoder,
  source: usize,
  size: u32,
  maxDistance: u32,
  dictionary: MatchIndex,
  allowsRle: bool,
  isLast: bool,
): u32 {
  if (allowsRle && size > 1 && commonLength(source + 1, source, source + size) == size - 1) {
    return <u32>(writeRleBlock(BLOCK_OUTPUT, load<u8>(source), size, isLast) - BLOCK_OUTPUT);
  }
  const lastLiterals = parseBlock(encoder, source, size, maxDistance, dictionary);
  return mayCount(encoder, source, size)
    ? writeCounter(encoder, source, size, lastLiterals, isLast)
    : writeBlocks(encoder, source, size, lastLiterals, isLast);
}
