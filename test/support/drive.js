// Runs whole inputs through the streaming interfaces. A chunk size is a number, or a function that gives one.

import { chunks, concat } from "./data.js";

/** Returns what each chunk gave, and ends the stream. */
export function pushAll(context, input, chunkSize) {
  const pieces = chunks(input, chunkSize).map((chunk) => context.push(chunk));
  return concat([...pieces, context.end() ?? new Uint8Array(0)]);
}

/** Calls `process` until it has taken all of `input` and is done. Returns what it wrote. */
export function processCompressor(compressor, input, outputSize, mode) {
  const output = new Uint8Array(outputSize);
  const pieces = [];
  for (let result; !result?.done; input = input.subarray(result.read)) {
    result = compressor.process(input, output, mode);
    pieces.push(output.slice(0, result.written));
  }
  return concat(pieces);
}

/** Decodes `input` through `process`, and ends the stream. */
export function processDecompressor(decompressor, input, chunkSize, outputSize) {
  const output = new Uint8Array(outputSize);
  const pieces = [];
  for (let chunk of chunks(input, chunkSize)) {
    for (let result; chunk.length > 0 || result.written === outputSize; chunk = chunk.subarray(result.read)) {
      result = decompressor.process(chunk, output);
      pieces.push(output.slice(0, result.written));
    }
  }
  decompressor.end();
  return concat(pieces);
}

/** Pipes `pieces` through a web stream, and returns all of its output. */
export async function pipeAll(stream, pieces) {
  const output = [];
  for await (const piece of ReadableStream.from(pieces).pipeThrough(stream)) output.push(piece);
  return concat(output);
}

/** Every way to decode, by name. Each takes an input of up to 1 MiB of content and options, and resolves to the content. */
export function decodingWays({ decompress, decompressInto, Decompressor, ZstdDecompressionStream }) {
  const room = new Uint8Array(1 << 20);
  const using = (use) => async (input, options) => {
    const decompressor = new Decompressor(options);
    try {
      return use(decompressor, input);
    } finally {
      decompressor.dispose();
    }
  };
  return Object.entries({
    decompress: async (input, options) => decompress(input, options),
    decompressInto: async (input, options) => room.slice(0, decompressInto(input, room, options)),
    "Decompressor.decompress": using((context, input) => context.decompress(input)),
    "Decompressor.decompressInto": using((context, input) => room.slice(0, context.decompressInto(input, room))),
    "Decompressor.push": using((context, input) => pushAll(context, input, 7)),
    "Decompressor.process": using((context, input) => processDecompressor(context, input, 11, 509)),
    ZstdDecompressionStream: (input, options) => pipeAll(new ZstdDecompressionStream(options), chunks(input, 61)),
  });
}
