// Writes a block's sequences as one or more compressed blocks, or falls back to raw ones.

import { BLOCK_HEADER_SIZE, ENTROPY_STATE_SIZE, MAX_BLOCK_SIZE } from "../common/abi";
import { SEQUENCE_SIZE, TREE_OPTIMAL } from "./abi";
import { fillWide } from "../common/bytes";
import { BIT, entropyCost } from "../entropy/cost";
import { BYTE_VALUES, countBytes, NO_COUNTS } from "../entropy/histogram";
import { EntropyState } from "../entropy/state";
import { block, Sequence } from "../match/sequence";
import { clearBlockEnds, writeRawBlock } from "./block";
import { BLOCK_OUTPUT, SEQUENCES } from "./buffers";
import { Encoder } from "./context";
import { closeSequences, COUNTS } from "./gather";
import { writeSmallBlocks } from "./small-blocks";
import { writeSplitBlocks } from "./split";

const SAVED_ENTROPY = memory.data(ENTROPY_STATE_SIZE, 16);

// Noise is recognised from a sample of each stretch of a block.
const SAMPLE_SIZE: u32 = 128;
const SAMPLE_SPACING: u32 = 2048;
const MIN_SAMPLED_SIZE: u32 = 16 * SAMPLE_SPACING;

/** Whether the block has next to no matches, and bytes that stay raw, or are so even that Huffman would gain under 0.3%. */
function isNoise(encoder: Encoder, source: usize, size: u32): bool {
  if (size < MIN_SAMPLED_SIZE || block().next - SEQUENCES > 32 * SEQUENCE_SIZE) return false;
  let matched: u32 = 0;
  for (let record = SEQUENCES; record < block().next; record += SEQUENCE_SIZE)
    matched += changetype<Sequence>(record).matchLength;
  if (matched > 256) return false;
  if (!encoder.compressesLiterals) return true;

  fillWide(COUNTS, 0, BYTE_VALUES * 4);
  let sampled = 0;
  for (let start: u32 = 0; start + SAMPLE_SIZE <= size; start += SAMPLE_SPACING, sampled += SAMPLE_SIZE) {
    countBytes(COUNTS, source + start, source + start + SAMPLE_SIZE);
  }
  // A sample of true noise falls short of 8 bits a byte by 184 bits in all, give or take 16.
  return entropyCost(COUNTS, NO_COUNTS, BYTE_VALUES, sampled) > (sampled * 8 - 256 - sampled / 64) * BIT;
}

/** A shorter rest joins the part before it: a header of its own could take the output past `compressBound`. */
const MIN_RAW_PART: u32 = 256;

function writeRawBlocks(encoder: Encoder, source: usize, size: u32, isLast: bool): usize {
  const partSize = encoder.targetBlockSize ? encoder.targetBlockSize : MAX_BLOCK_SIZE;
  let target = BLOCK_OUTPUT;
  do {
    const part = size < partSize + MIN_RAW_PART ? size : partSize;
    size -= part;
    target = writeRawBlock(target, source, part, isLast && !size);
    source += part;
  } while (size);
  return target;
}

/**
 * Writes the stored sequences, which leave `lastLiterals` of the `size` bytes at `source`, to
 * BLOCK_OUTPUT. Returns the bytes written. If they come out raw, the entropy state is unchanged.
 */
export function writeBlocks(encoder: Encoder, source: usize, size: u32, lastLiterals: u32, isLast: bool): u32 {
  if (size && !isNoise(encoder, source, size)) {
    const saved = changetype<EntropyState>(SAVED_ENTROPY);
    saved.copyFrom(encoder.entropy);
    clearBlockEnds();
    closeSequences(block().next, lastLiterals);
    const end = encoder.targetBlockSize
      ? writeSmallBlocks(BLOCK_OUTPUT, encoder, source, size, isLast)
      : writeSplitBlocks(BLOCK_OUTPUT, encoder, source, size, isLast);

    // A raw block decodes much faster, so all but the strongest strategies ask for some gain.
    const leastGain = encoder.strategy < <u32>TREE_OPTIMAL ? size >> 9 : 0;
    if (end - BLOCK_OUTPUT + leastGain < size + BLOCK_HEADER_SIZE) {
      block().saveRepeats(encoder.entropy);
      return <u32>(end - BLOCK_OUTPUT);
    }
    encoder.entropy.copyFrom(saved);
  }
  return <u32>(writeRawBlocks(encoder, source, size, isLast) - BLOCK_OUTPUT);
}
