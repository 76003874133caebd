// Reads frame headers (RFC 8878, sections 3.1.1.1 and 3.1.2).

import { checkChoice } from "../common/arguments.js";
import { readNumber } from "../common/bytes.js";
import { ZstdError } from "../common/errors.js";

export const FRAME_MAGIC = 0xfd2fb528;
/** The first of sixteen: the low four bits are the variant. */
export const SKIPPABLE_MAGIC = 0x184d2a50;
export const MAGIC_SIZE = 4;
export const SKIPPABLE_HEADER_SIZE = 8;
export const MIN_WINDOW_LOG = 10;
export const MAX_WINDOW_LOG = 31;

// The bits of the frame header descriptor.
export const CHECKSUM_FLAG = 0x04;
const RESERVED_FLAG = 0x08;
export const SINGLE_SEGMENT_FLAG = 0x20;
/** A two-byte content size counts from here. */
export const TWO_BYTE_SIZE_BASE = 256;

export type Format = "zstd1" | "magicless";

export function checkFormat(value: unknown, name: string): Format {
  return checkChoice(value, name, ["zstd1", "magicless"]);
}

export interface FrameHeader {
  /** The history that a decoder must keep. */
  windowSize: number;
  /** Undefined when the frame does not state it. */
  contentSize: number | undefined;
  /** 0 when the frame names no dictionary. */
  dictionaryId: number;
  hasChecksum: boolean;
}

export function isSkippableMagic(magic: number): boolean {
  return magic >>> 4 === SKIPPABLE_MAGIC >>> 4;
}

function dictionaryIdSize(descriptor: number): number {
  return (1 << (descriptor & 3)) >> 1;
}

function contentSizeSize(descriptor: number): number {
  const flag = descriptor >> 6;
  return flag > 0 || descriptor & SINGLE_SEGMENT_FLAG ? 1 << flag : 0;
}

/** The size of the fields that follow `descriptor`: at least one byte. */
export function headerFieldsSize(descriptor: number): number {
  return (descriptor & SINGLE_SEGMENT_FLAG ? 0 : 1) + dictionaryIdSize(descriptor) + contentSizeSize(descriptor);
}

/** Reads the fields that follow `descriptor`, all of which are at `offset`. */
export function readHeader(descriptor: number, bytes: Uint8Array, offset: number): FrameHeader {
  if (descriptor & RESERVED_FLAG) throw new ZstdError("corrupt", "A frame header has its reserved bit set");

  let windowSize: number | undefined;
  if (!(descriptor & SINGLE_SEGMENT_FLAG)) {
    const windowDescriptor = bytes[offset++];
    windowSize = 2 ** (MIN_WINDOW_LOG - 3 + (windowDescriptor >> 3)) * (8 + (windowDescriptor & 7));
  }
  const dictionaryId = readNumber(bytes, offset, dictionaryIdSize(descriptor));
  offset += dictionaryIdSize(descriptor);
  const fieldSize = contentSizeSize(descriptor);
  const size = readNumber(bytes, offset, fieldSize) + (fieldSize === 2 ? TWO_BYTE_SIZE_BASE : 0);
  return {
    windowSize: windowSize ?? size,
    contentSize: fieldSize > 0 ? size : undefined,
    dictionaryId,
    hasChecksum: (descriptor & CHECKSUM_FLAG) !== 0,
  };
}
