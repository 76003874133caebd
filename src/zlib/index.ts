// `zestd/zlib`: node:zlib with our zstd. The rest of it passes through, so that one import serves a whole file.

import nodeZlib from "node:zlib";
import * as zstd from "./api.js";

export * from "node:zlib";
export {
  constants,
  createZstdCompress,
  createZstdDecompress,
  ZstdCompress,
  zstdCompress,
  zstdCompressSync,
  ZstdDecompress,
  zstdDecompress,
  zstdDecompressSync,
} from "./api.js";
export type { ZstdOptions } from "./options.js";

// The prototype brings what is not enumerable: the deprecated copies of the constants.
const zlib: Omit<typeof nodeZlib, keyof typeof zstd> & typeof zstd = Object.setPrototypeOf(
  { ...nodeZlib, ...zstd },
  nodeZlib,
);
export default zlib;
