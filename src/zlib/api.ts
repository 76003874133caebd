// The names that replace node:zlib's own.

export { constants } from "./constants.js";
export { zstdCompress, zstdCompressSync, zstdDecompress, zstdDecompressSync } from "./convenience.js";
export { createZstdCompress, createZstdDecompress, ZstdCompress, ZstdDecompress } from "./streams.js";
