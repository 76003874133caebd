// What frames say about themselves, read from their headers with no decoding and no wasm.

import {
  BLOCK_HEADER_SIZE,
  CHECKSUM_SIZE,
  COMPRESSED_BLOCK,
  MAX_BLOCK_SIZE,
  RLE_BLOCK,
} from "../../assembly/common/abi.js";
import { checkOptions } from "../common/arguments.js";
import { readNumber, toBytes, type Bytes } from "../common/bytes.js";
import { ZstdError } from "../common/errors.js";
import { notFrameError, startsLikeFrame, truncatedError } from "./foreign.js";
import {
  checkFormat,
  FRAME_MAGIC,
  headerFieldsSize,
  isSkippableMagic,
  MAGIC_SIZE,
  readHeader,
  SKIPPABLE_HEADER_SIZE,
  type Format,
  type FrameHeader,
} from "./header.js";

export interface FormatOptions {
  /** `"magicless"` reads frames that were written with the same option. */
  format?: Format;
}

export interface ZstdFrameHeader extends FrameHeader {
  type: "zstd";
  headerSize: number;
}

export interface SkippableFrameHeader {
  type: "skippable";
  headerSize: number;
  /** From 0 to 15. */
  variant: number;
  /** The bytes after the header, which decoders pass over. */
  payloadSize: number;
}

export interface IncompleteHeader {
  type: "incomplete";
  /** Call again with at least this many bytes in all. It is never more than the header has. */
  needed: number;
}

/** A header, and where its whole frame lies in the input. */
export type FrameInfo = (ZstdFrameHeader | SkippableFrameHeader) & { offset: number; size: number };

export interface BlockInfo {
  type: "raw" | "rle" | "compressed";
  /** Where the block lies in the input, with its three-byte header. */
  offset: number;
  size: number;
  /** Only decoding tells it for a compressed block. */
  contentSize: number | undefined;
  isLast: boolean;
}

const BLOCK_TYPES = ["raw", "rle", "compressed"] as const;

function magicSizeOf(options: FormatOptions | undefined): number {
  return checkOptions(options, { format: checkFormat }).format === "magicless" ? 0 : MAGIC_SIZE;
}

/** The header at `offset`. `position` is where that is in the whole input, for errors. */
export function headerAt(
  bytes: Uint8Array,
  offset: number,
  magicSize = MAGIC_SIZE,
  position = offset,
): ZstdFrameHeader | SkippableFrameHeader | IncompleteHeader {
  const available = bytes.length - offset;
  const start = bytes.subarray(offset, offset + magicSize);
  const magic = start.length === MAGIC_SIZE ? readNumber(start, 0, MAGIC_SIZE) : 0;
  if (isSkippableMagic(magic)) {
    if (available < SKIPPABLE_HEADER_SIZE) return { type: "incomplete", needed: SKIPPABLE_HEADER_SIZE };
    const payloadSize = readNumber(bytes, offset + MAGIC_SIZE, 4);
    return { type: "skippable", headerSize: SKIPPABLE_HEADER_SIZE, variant: magic & 15, payloadSize };
  }
  if (magic !== FRAME_MAGIC && !startsLikeFrame(start)) throw notFrameError(start, position);

  const descriptor = bytes[offset + magicSize];
  const headerSize = magicSize + 1 + (available > magicSize ? headerFieldsSize(descriptor) : 0);
  if (available < headerSize) return { type: "incomplete", needed: headerSize };
  return { type: "zstd", headerSize, ...readHeader(descriptor, bytes, offset + magicSize + 1) };
}

/** The block whose header is at `offset`. Its body may lie past the end of `bytes`. */
export function blockAt(bytes: Uint8Array, offset: number): BlockInfo {
  if (offset + BLOCK_HEADER_SIZE > bytes.length) throw truncatedError(bytes.length);
  const header = readNumber(bytes, offset, BLOCK_HEADER_SIZE);
  const type = (header >> 1) & 3;
  const size = header >> 3;
  if (type > COMPRESSED_BLOCK) throw new ZstdError("corrupt", "A block has the reserved type");
  if (size > MAX_BLOCK_SIZE) throw new ZstdError("corrupt", `A block has more than ${MAX_BLOCK_SIZE} bytes`);
  return {
    type: BLOCK_TYPES[type],
    offset,
    size: BLOCK_HEADER_SIZE + (type === RLE_BLOCK ? 1 : size),
    contentSize: type === COMPRESSED_BLOCK ? undefined : size,
    isLast: (header & 1) === 1,
  };
}

function* blocksFrom(bytes: Uint8Array, offset: number): Generator<BlockInfo, void> {
  for (let isLast = false; !isLast;) {
    const block = blockAt(bytes, offset);
    offset += block.size;
    isLast = block.isLast;
    if (offset > bytes.length) throw truncatedError(bytes.length);
    yield block;
  }
}

/** The header at `offset`, which must all be there. */
export function wholeHeaderAt(
  bytes: Uint8Array,
  offset: number,
  magicSize?: number,
): ZstdFrameHeader | SkippableFrameHeader {
  const header = headerAt(bytes, offset, magicSize);
  if (header.type === "incomplete") throw truncatedError(bytes.length);
  return header;
}

export function frameAt(bytes: Uint8Array, offset: number, magicSize?: number): FrameInfo {
  const header = wholeHeaderAt(bytes, offset, magicSize);
  let size = header.headerSize;
  if (header.type === "skippable") {
    size += header.payloadSize;
  } else {
    for (const block of blocksFrom(bytes, offset + size)) size += block.size;
    if (header.hasChecksum) size += CHECKSUM_SIZE;
  }
  if (offset + size > bytes.length) throw truncatedError(bytes.length);
  return { ...header, offset, size };
}

function* framesOf(bytes: Uint8Array, magicSize: number): Generator<FrameInfo, void> {
  let offset = 0;
  do {
    const frame = frameAt(bytes, offset, magicSize);
    offset += frame.size;
    yield frame;
  } while (offset < bytes.length);
}

/** Whether `data` starts with the magic number of a frame, skippable or not. */
export function isFrame(data: Bytes): boolean {
  const bytes = toBytes(data, "data");
  return bytes.length >= MAGIC_SIZE && startsLikeFrame(bytes.subarray(0, MAGIC_SIZE));
}

/** The header that `data` starts with, or how many bytes it takes to tell more. 18 always suffice. */
export function readFrameHeader(
  data: Bytes,
  options?: FormatOptions,
): ZstdFrameHeader | SkippableFrameHeader | IncompleteHeader {
  return headerAt(toBytes(data, "data"), 0, magicSizeOf(options));
}

/** The size of the frame that `data` starts with. Anything may follow it. */
export function getFrameSize(data: Bytes, options?: FormatOptions): number {
  return frameAt(toBytes(data, "data"), 0, magicSizeOf(options)).size;
}

/** Each frame in `data`, skippable ones too. A fault is thrown when the iteration reaches it. */
export function iterateFrames(data: Bytes, options?: FormatOptions): IterableIterator<FrameInfo> {
  return framesOf(toBytes(data, "data"), magicSizeOf(options));
}

/** Each block of the frame that `data` starts with. A skippable frame has none. */
export function iterateBlocks(data: Bytes, options?: FormatOptions): IterableIterator<BlockInfo> {
  const bytes = toBytes(data, "data");
  const header = wholeHeaderAt(bytes, 0, magicSizeOf(options));
  return header.type === "zstd" ? blocksFrom(bytes, header.headerSize) : [].values();
}

/** The size that all the frames in `data` say they decompress to, or undefined if one does not say. */
export function getContentSize(data: Bytes, options?: FormatOptions): number | undefined {
  let total = 0;
  for (const frame of iterateFrames(data, options)) if (frame.type === "zstd") total += frame.contentSize ?? NaN;
  return Number.isNaN(total) ? undefined : total;
}

/** The most that `data` can decompress to. It is exact for frames that state their size. */
export function decompressBound(data: Bytes, options?: FormatOptions): number {
  const bytes = toBytes(data, "data");
  let total = 0;
  for (const frame of iterateFrames(bytes, options)) {
    if (frame.type === "skippable") continue;
    let bound = 0;
    for (const block of blocksFrom(bytes, frame.offset + frame.headerSize))
      bound += block.contentSize ?? Math.min(frame.windowSize, MAX_BLOCK_SIZE);
    // A header that claims more than its blocks can hold must not size anyone's buffer.
    total += Math.min(bound, frame.contentSize ?? bound);
  }
  return total;
}
