// Writes one block (RFC 8878, section 3.1.1.2).

import { BLOCK_HEADER_SIZE, COMPRESSED_BLOCK, RAW_BLOCK, RLE_BLOCK } from "../common/abi";
import { LAZY2, TREE_OPTIMAL, SEQUENCE_SIZE } from "./abi";
import { BLOCK_OUTPUT, OUTPUT_CAPACITY } from "./buffers";
import { Encoder } from "./context";
import { BYTE } from "../entropy/cost";
import { Mark } from "./gather";
import { writeLiterals, writeRawLiterals } from "./literals";
import { writeSequenceCount, writeSequenceStream } from "./sequences";
import { writeSequenceTables } from "./tables";

/** What `writeCompressedBlock` returns when the output does not fit. */
export const OUTPUT_FULL = BLOCK_OUTPUT + OUTPUT_CAPACITY + 1;

const MAX_BLOCK_ENDS: u32 = 128;
/** Where in the source each compressed block ends. When the list is full, a new end replaces the last. */
export const BLOCK_ENDS = memory.data(MAX_BLOCK_ENDS * 4, 4);
export let blockEndsEnd: usize = BLOCK_ENDS;


@inline
export function clearBlockEnds(): void {
  blockEndsEnd = BLOCK_ENDS;
}

function writeHeader(target: usize, type: u32, size: u32, isLast: bool): usize {
  const header = (size << 3) | (type << 1) | u32(isLast);
  store<u16>(target, header);
  store<u8>(target, header >> 16, 2);
  return target + BLOCK_HEADER_SIZE;
}

export function writeRawBlock(target: usize, source: usize, size: u32, isLast: bool): usize {
  memory.copy(writeHeader(target, RAW_BLOCK, size, isLast), source, size);
  return target + BLOCK_HEADER_SIZE + size;
}

export function writeRleBlock(target: usize, value: u32, size: u32, isLast: bool): usize {
  store<u8>(writeHeader(target, RLE_BLOCK, size, isLast), value);
  return target + BLOCK_HEADER_SIZE + 1;
}

/**
 * Writes what was gathered between two marks, and returns the end. `counts` counts its symbols;
 * tables are chosen for `tableCounts`, which include them. A block with sequences is never left raw,
 * since the repeat codes of the blocks after it depend on them.
 */
export function writeCompressedBlock(
  target: usize,
  encoder: Encoder,
  from: Mark,
  to: Mark,
  counts: usize,
  tableCounts: usize,
  isLast: bool,
): usize {
  blockEndsEnd = min(blockEndsEnd + 4, BLOCK_ENDS + MAX_BLOCK_ENDS * 4);
  store<u32>(blockEndsEnd - 4, to.source);
  const literalCount = <u32>(to.literals - from.literals);
  if (target + literalCount >= OUTPUT_FULL) return OUTPUT_FULL;

  const body = target + BLOCK_HEADER_SIZE;
  let end = encoder.compressesLiterals
    ? writeLiterals(
        body,
        from.literals,
        literalCount,
        counts,
        tableCounts,
        encoder.entropy.huffman,
        encoder.strategy >= <u32>TREE_OPTIMAL,
      )
    : writeRawLiterals(body, from.literals, literalCount);

  if (literalCount > 64) encoder.literalCost = <i32>((<u32>(end - body) * BYTE) / literalCount);

  const sequenceCount = <u32>(to.sequence - from.sequence) / SEQUENCE_SIZE;
  end = writeSequenceCount(end, sequenceCount);
  if (sequenceCount) {
    end = writeSequenceTables(end, encoder.entropy, tableCounts, encoder.strategy >= <u32>LAZY2);
    end = writeSequenceStream(end, from.sequence, to.sequence, encoder.entropy);
  }
  writeHeader(target, COMPRESSED_BLOCK, <u32>(end - body), isLast);
  return min(end, OUTPUT_FULL);
}
