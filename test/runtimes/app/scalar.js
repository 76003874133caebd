// For an engine with no SIMD.

import * as whole from "zestd";
import * as decoder from "zestd/decompress";
import { encodeFrames, errorOf, isContent } from "./helpers.js";
import { content, frame } from "./input.js";

/** With `callsInit`, it also reports what happens before `init`. */
export async function runScalarJob(callsInit) {
  const errorBeforeInit = callsInit && errorOf(() => whole.compress(content));
  if (callsInit) await Promise.all([whole.init(), decoder.init()]);
  return {
    // A module whose one type returns a vector.
    hasSimd: WebAssembly.validate(Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123)),
    errorBeforeInit: errorBeforeInit && `${errorBeforeInit.code}: ${errorBeforeInit.message}`,
    frames: encodeFrames({ compress: whole.compress(content) }),
    matches: { whole: isContent(whole.decompress(frame)), decoder: isContent(decoder.decompress(frame)) },
  };
}
