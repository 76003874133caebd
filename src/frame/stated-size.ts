// Finds out from headers alone how much a run of frames holds, so that its result is allocated once.

import {
  BLOCK_HEADER_SIZE,
  CHECKSUM_SIZE,
  COMPRESSED_BLOCK,
  MAX_BLOCK_SIZE,
  RLE_BLOCK,
} from "../../assembly/common/abi.js";
import { readNumber } from "../common/bytes.js";
import {
  FRAME_MAGIC,
  headerFieldsSize,
  isSkippableMagic,
  MAGIC_SIZE,
  readHeader,
  SKIPPABLE_HEADER_SIZE,
} from "./header.js";

/** No frame has less after its magic number than the size field of a skippable one. */
const MIN_REST_SIZE = 4;

/** Walks the block headers from `offset`. `end` is past the input's end if the frame is cut short. */
function walkBlocks(bytes: Uint8Array, offset: number, isStrict: boolean): { end: number; maxContentSize: number } {
  let maxContentSize = 0;
  for (let header = 0; !(header & 1);) {
    if (offset + BLOCK_HEADER_SIZE > bytes.length) return { end: Infinity, maxContentSize };
    header = readNumber(bytes, offset, BLOCK_HEADER_SIZE);
    const type = (header >> 1) & 3;
    const isCompressed = type === COMPRESSED_BLOCK;
    if (!(isStrict && isCompressed))
      maxContentSize += isCompressed ? MAX_BLOCK_SIZE : Math.min(header >> 3, MAX_BLOCK_SIZE);
    offset += BLOCK_HEADER_SIZE + (type === RLE_BLOCK ? 1 : header >> 3);
  }
  return { end: offset, maxContentSize };
}

/**
 * The sum of the content sizes, if `bytes` is whole frames that each state one and have the blocks
 * to back it. A header's word alone never counts.
 * If `isStrict`, half of each must be in raw and RLE blocks, which cannot turn out hollow.
 */
export function statedSize(bytes: Uint8Array, magicSize: number, isStrict = false): number | undefined {
  let total = 0;
  let offset = 0;
  while (offset + magicSize + MIN_REST_SIZE <= bytes.length) {
    const magic = magicSize > 0 ? readNumber(bytes, offset, MAGIC_SIZE) : FRAME_MAGIC;
    if (isSkippableMagic(magic)) {
      offset += SKIPPABLE_HEADER_SIZE + readNumber(bytes, offset + MAGIC_SIZE, 4);
      continue;
    }
    const descriptor = bytes[offset + magicSize];
    const fields = offset + magicSize + 1;
    const blocks = fields + headerFieldsSize(descriptor);
    if (magic !== FRAME_MAGIC || blocks > bytes.length) return undefined;
    const { contentSize, hasChecksum } = readHeader(descriptor, bytes, fields);
    if (contentSize === undefined) return undefined;
    const { end, maxContentSize } = walkBlocks(bytes, blocks, isStrict);
    if (contentSize > maxContentSize * (isStrict ? 2 : 1)) return undefined;
    total += contentSize;
    offset = end + (hasChecksum ? CHECKSUM_SIZE : 0);
  }
  return offset === bytes.length ? total : undefined;
}
