// Lists the frames and blocks of a .zst file from their headers, without decoding it.

import { iterateBlocks, readFrameHeader } from "../../dist/web/index.js";

const MAX_READ = 64_000_000;
const MAX_FRAMES = 100;
const CHECKSUM_SIZE = 4;

/** Adds the frame at `offset` to `frames`, block by block, so that a damaged one shows as far as it goes. */
function addFrame(frames, bytes, offset) {
  const header = readFrameHeader(bytes.subarray(offset));
  if (header.type === "incomplete") throw new Error("The file ends inside a frame's header");
  const frame = { ...header, offset, size: header.headerSize + (header.payloadSize ?? 0), blocks: [] };
  frames.push(frame);
  if (header.type === "zstd") {
    for (const block of iterateBlocks(bytes.subarray(offset))) {
      frame.blocks.push({ ...block, offset: offset + block.offset });
      frame.size += block.size;
    }
    if (header.hasChecksum) frame.size += CHECKSUM_SIZE;
  }
  if (offset + frame.size > bytes.length) throw new Error("The file ends inside a frame");
  return frame;
}

/** Returns the frames, and a remark if they are not the whole file. */
export async function readStructure(file) {
  const bytes = new Uint8Array(await file.slice(0, MAX_READ).arrayBuffer());
  const frames = [];
  try {
    for (let offset = 0; offset < file.size; offset += addFrame(frames, bytes, offset).size) {
      if (frames.length === MAX_FRAMES) return { frames, remark: `Only the first ${MAX_FRAMES} frames are shown` };
    }
  } catch (error) {
    const isCutByUs = file.size > MAX_READ && (error.code ?? "truncated") === "truncated";
    return { frames, remark: isCutByUs ? `Only the first ${MAX_READ / 1e6} MB are shown` : error.message };
  }
  return { frames };
}
