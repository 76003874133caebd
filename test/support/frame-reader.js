// Takes a valid frame apart, to show what an encoder chose. It shares no code with the library, and
// does not decode literals.

import { backwardReader, bitsAt } from "./bits.js";
import { decodingTable, readDistribution, singleSymbol } from "./fse.js";
import {
  BLOCK_TYPES,
  EXTRA_BITS_ORDER,
  FIELDS,
  FIRST_REPEATS,
  followRepeats,
  LITERALS_TYPES,
  TABLE_MODES,
  UPDATE_ORDER,
} from "./sequences.js";

/** Returns a function that takes the next `count` bytes, or all that are left. `peek` leaves them. */
function byteReader(bytes) {
  let offset = 0;
  const take = (count = bytes.length - offset) => bytes.subarray(offset, (offset += count));
  return Object.assign(take, {
    peek: () => bytes.subarray(offset),
    number: (count) => bitsAt(take(count), 0, count * 8),
  });
}

function takeHeader(take) {
  take(4);
  const descriptor = take.number(1);
  const isSingleSegment = (descriptor & 0x20) !== 0;
  const window = isSingleSegment ? undefined : take.number(1);
  const dictionaryId = take.number([0, 1, 2, 4][descriptor & 3]);
  const sizeBytes = [Number(isSingleSegment), 2, 4, 8][descriptor >> 6];
  const contentSize = sizeBytes ? take.number(sizeBytes) + (sizeBytes === 2 ? 256 : 0) : undefined;
  const windowSize = isSingleSegment ? contentSize : 2 ** (7 + (window >> 3)) * (8 + (window & 7));
  return { windowSize, contentSize, dictionaryId, hasChecksum: (descriptor & 4) !== 0 };
}

function takeLiterals(take) {
  const header = take.peek();
  const literalsType = LITERALS_TYPES[header[0] & 3];
  const format = (header[0] >> 2) & 3;
  if (literalsType === "raw" || literalsType === "rle") {
    const literalCount = format & 1 ? take.number(2 + (format >> 1)) >> 4 : take.number(1) >> 3;
    take(literalsType === "raw" ? literalCount : 1);
    return { literalsType, literalCount };
  }
  const headerSize = Math.max(format, 1) + 2;
  const fieldBits = 4 * headerSize - 2;
  take(headerSize + bitsAt(header, 4 + fieldBits, fieldBits));
  return { literalsType, literalCount: bitsAt(header, 4, fieldBits), streams: format ? 4 : 1 };
}

/** `modes` are those of the three FSE tables. */
function takeSections(take) {
  const literals = takeLiterals(take);
  let sequenceCount = take.number(1);
  if (sequenceCount === 255) sequenceCount = take.number(2) + 0x7f00;
  else if (sequenceCount >= 128) sequenceCount = (sequenceCount - 128) * 256 + take.number(1);
  const modesByte = sequenceCount ? take.number(1) : undefined;
  const modes = sequenceCount ? [6, 4, 2].map((shift) => TABLE_MODES[(modesByte >> shift) & 3]) : [];
  return { ...literals, sequenceCount, modes, rest: take() };
}

/** The header's fields and the `blocks`, of which the last may be missing. A block's `size` is that in its header. */
export function readFrame(frame) {
  const take = byteReader(frame);
  const header = takeHeader(take);
  const blocks = [];
  for (let bits = 0; !(bits & 1) && take.peek().length > 0;) {
    bits = take.number(3);
    const block = { type: BLOCK_TYPES[(bits >> 1) & 3], size: bits >> 3 };
    const body = take(block.type === "rle" ? 1 : block.size);
    blocks.push(block.type === "compressed" ? { ...block, ...takeSections(byteReader(body)) } : block);
  }
  return { ...header, blocks };
}

/** Replaces `distributions` with the block's, and returns its sequences. */
function decodeSequences({ sequenceCount, modes, rest }, distributions) {
  const take = byteReader(rest);
  for (const [index, mode] of modes.entries()) {
    if (mode === "predefined") distributions[index] = FIELDS[index].predefined;
    if (mode === "rle") distributions[index] = singleSymbol(take.number(1));
    if (mode === "fse") take((distributions[index] = readDistribution(take.peek())).size);
  }
  const read = backwardReader(take());
  const tables = distributions.map(decodingTable);
  const entries = tables.map((table, index) => table[read(distributions[index].accuracy)]);
  return Array.from({ length: sequenceCount }, (_, at) => {
    for (const index of at > 0 ? UPDATE_ORDER : []) {
      entries[index] = tables[index][entries[index].base + read(entries[index].bits)];
    }
    const sequence = {};
    for (const index of EXTRA_BITS_ORDER) {
      const { name, baselines, extraBits } = FIELDS[index];
      sequence[name] = baselines[entries[index].symbol] + read(extraBits[entries[index].symbol]);
    }
    return sequence;
  });
}

/**
 * Like `readFrame`, and each block also has its `contentSize`. `sequences` are those of all blocks,
 * each with its `offset` and the `position` of its match. `dictionary` is as for a FrameBuilder.
 */
export function readSequences(frame, dictionary) {
  const parts = readFrame(frame);
  const distributions = [...(dictionary?.distributions ?? [])];
  let repeats = dictionary?.repeats ?? FIRST_REPEATS;
  const sequences = [];
  let blockStart = 0;
  for (const block of parts.blocks) {
    block.contentSize = block.literalCount ?? block.size;
    let position = blockStart;
    for (const sequence of block.sequenceCount ? decodeSequences(block, distributions) : []) {
      repeats = followRepeats(repeats, sequence);
      position += sequence.literalLength;
      sequences.push(Object.assign(sequence, { offset: repeats[0], position }));
      position += sequence.matchLength;
      block.contentSize += sequence.matchLength;
    }
    blockStart += block.contentSize;
  }
  return { ...parts, sequences };
}
