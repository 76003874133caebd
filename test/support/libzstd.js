// The oracle that every machine has: libzstd compiled to wasm.

import * as wasm from "@bokuweb/zstd-wasm";

await wasm.init();

export function libzstdCompress(data, level = 3, dictionary) {
  if (!dictionary) return wasm.compress(data, level);
  const context = wasm.createCCtx();
  try {
    return wasm.compressUsingDict(context, data, dictionary, level);
  } finally {
    wasm.freeCCtx(context);
  }
}

/** `size` is room for the content, which it needs when the frame does not state its size. */
export function libzstdDecompress(frame, size, dictionary) {
  const options = { defaultHeapSize: size };
  if (!dictionary) return wasm.decompress(frame, options);
  const context = wasm.createDCtx();
  try {
    return wasm.decompressUsingDict(context, frame, dictionary, options);
  } finally {
    wasm.freeDCtx(context);
  }
}
