// Content of any length that can be made again piece by piece, and is mostly quick to compress.

import { mixture, noise } from "../../support/data.js";

export const PIECE_SIZE = 1 << 20;
const PERIOD = 100_003;
const varied = mixture(4 * PIECE_SIZE);
const periodic = Buffer.alloc(PIECE_SIZE + PERIOD, varied.subarray(0, PERIOD));

const pieceOf = (bytes, start) => bytes.subarray(start, start + PIECE_SIZE);
const repeatsAt = (index) => pieceOf(periodic, (index * PIECE_SIZE) % PERIOD);

/**
 * The piece at `index`: long repeats with a few kibibytes that are new. Around each multiple of
 * 2^31, where 32-bit positions go wrong, all of it is varied. No two pieces are the same.
 */
export function wrappingPiece(index) {
  const isNearWrap = (index + 2) % 2048 < 4;
  const piece = Buffer.from(isNearWrap ? pieceOf(varied, ((index + 2) % 4) * PIECE_SIZE) : repeatsAt(index));
  piece.set(varied.subarray(index * 701, index * 701 + 4000), (index * 7919) % (PIECE_SIZE - 4000));
  piece.writeUInt32LE(index);
  return piece;
}

/** Pieces that come again this many later, just within a window of 2 GiB. */
const FAR_PERIOD = 2047;

/** Noise in one piece of 64, which only a match from FAR_PERIOD pieces back can shrink, and else long repeats. */
export function farPiece(index) {
  return (index % FAR_PERIOD) % 64 === 0 ? noise(PIECE_SIZE, index % FAR_PERIOD) : repeatsAt(index);
}
