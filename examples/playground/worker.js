// Runs one task for the page. It posts `{ progress }`, from 0 to 1, and then `{ result }` or `{ error }`.

import { ZstdCompressionStream, ZstdDecompressionStream } from "../../dist/web/index.js";
import { compareLevels } from "./compare.js";
import { readStructure } from "./structure.js";

/** Memory for a window is taken only as content arrives, so the largest that the format allows is safe to offer. */
const MAX_WINDOW_SIZE = 2 ** 31;
const SLICE_SIZE = 1 << 18;
/** The levels are compared on this much content. */
const COMPARED_SIZE = 2_000_000;

const report = (progress) => postMessage({ progress });

/** Reads a slice only when the codec asks for one, so what has been read measures its progress. */
function slicesOf(file, onProgress) {
  let offset = 0;
  async function pull(controller) {
    onProgress?.(Math.min(1, offset / file.size || 0));
    if (offset >= file.size) return controller.close();
    controller.enqueue(new Uint8Array(await file.slice(offset, (offset += SLICE_SIZE)).arrayBuffer()));
  }
  return new ReadableStream({ pull }, { highWaterMark: 0 });
}

const decoder = () => new ZstdDecompressionStream({ maxWindowSize: MAX_WINDOW_SIZE });

async function collect(stream, limit = Infinity) {
  const reader = stream.getReader();
  const parts = [];
  for (let size = 0; size < limit;) {
    const { value, done } = await reader.read();
    if (done) break;
    // The browser may keep a Blob on disk.
    parts.push(new Blob([value]));
    size += value.length;
  }
  await reader.cancel();
  return new Blob(parts);
}

async function convert(file, codec) {
  const start = performance.now();
  const blob = await collect(slicesOf(file, report).pipeThrough(codec));
  return { blob, seconds: (performance.now() - start) / 1000 };
}

const TASKS = {
  compress: ({ file, options }) => convert(file, new ZstdCompressionStream({ ...options, pledgedSize: file.size })),
  decompress: ({ file }) => convert(file, decoder()),
  inspect: ({ file }) => readStructure(file),
  async compare({ file, isCompressed }) {
    const content = isCompressed ? await collect(slicesOf(file).pipeThrough(decoder()), COMPARED_SIZE) : file;
    return compareLevels(new Uint8Array(await content.slice(0, COMPARED_SIZE).arrayBuffer()), report);
  },
};

onmessage = async ({ data }) => {
  try {
    postMessage({ result: await TASKS[data.task](data) });
  } catch (error) {
    postMessage({ error: error.message });
  }
};
