// Watches the real size of every wasm memory. Each measurement gets a fresh copy of the library,
// so that nothing an earlier one freed can hide growth.

import { createRequire } from "node:module";
import { dirname } from "node:path";

const require = createRequire(import.meta.url);

function freshLibrary() {
  const folder = dirname(require.resolve("zestd"));
  for (const path of Object.keys(require.cache)) if (path.startsWith(folder)) delete require.cache[path];
  return require("zestd");
}

/** Calls `use` with the library, and a function that gives the bytes by which wasm memory has grown so far. */
export function watchingMemory(use) {
  const { Instance } = WebAssembly;
  const memories = [];
  WebAssembly.Instance = class extends Instance {
    constructor(...parameters) {
      super(...parameters);
      memories.push(this.exports.memory);
    }
  };
  try {
    const library = freshLibrary();
    // This makes the shared instance, whose own scratch memory is no context's.
    new library.Decompressor({ memoryBudget: 4096 }).dispose();
    const size = () => memories.reduce((sum, memory) => sum + memory.buffer.byteLength, 0);
    const before = size();
    if (before === 0) throw new Error("No wasm instance was seen");
    return use(library, () => size() - before);
  } finally {
    WebAssembly.Instance = Instance;
  }
}

/** Drives `process` over `input` in small steps, so that everything a stream can buffer is buffered. */
export function trickle(context, input, ...lastMode) {
  const pieces = [];
  for (let offset = 0, isDone = false; !isDone;) {
    const chunk = input.subarray(offset, offset + 10_000);
    const isLast = offset + chunk.length === input.length;
    const output = new Uint8Array(pieces.length % 2 ? 30_000 : 1);
    const { read, written, done } = context.process(chunk, output, ...(isLast ? lastMode : []));
    pieces.push(output.subarray(0, written));
    offset += read;
    isDone = done && isLast && offset === input.length;
  }
  return Buffer.concat(pieces);
}
