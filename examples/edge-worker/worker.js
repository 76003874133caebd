// A Cloudflare Worker that compresses or decompresses a request's body as it streams through, in constant memory.
//   curl --data-binary @big.log 'http://localhost:8787/compress?level=6' -o big.log.zst

import { ZstdCompressionStream, ZstdDecompressionStream } from "zestd";

// An isolate has 128 MB for all its requests. These two limits keep each one's share small.
const MAX_LEVEL = 9;
const MAX_WINDOW_SIZE = 8 << 20;

const CHUNK_SIZE = 1 << 17;

/** workerd gives a body in chunks of a few KiB. Larger ones pass many times faster, and leave less garbage. */
function inLargeChunks(body) {
  const reader = body.getReader({ mode: "byob" });
  return new ReadableStream({
    async pull(controller) {
      const { value, done } = await reader.read(new Uint8Array(CHUNK_SIZE), { min: CHUNK_SIZE });
      if (value?.length) controller.enqueue(value);
      if (done) controller.close();
    },
    cancel: (reason) => reader.cancel(reason),
  });
}

function compressBody(body, level) {
  if (!Number.isInteger(level) || level < 1 || level > MAX_LEVEL) {
    return new Response(`level must be from 1 to ${MAX_LEVEL}\n`, { status: 400 });
  }
  const frame = inLargeChunks(body).pipeThrough(new ZstdCompressionStream({ level, checksum: true }));
  return new Response(frame, { headers: { "content-type": "application/zstd" } });
}

/** Bad data breaks the response off, since its status has been sent by then. */
function decompressBody(body) {
  const content = inLargeChunks(body).pipeThrough(new ZstdDecompressionStream({ maxWindowSize: MAX_WINDOW_SIZE }));
  return new Response(content, { headers: { "content-type": "application/octet-stream" } });
}

export default {
  fetch({ url, body }) {
    const { pathname, searchParams } = new URL(url);
    if (body && pathname === "/compress") return compressBody(body, Number(searchParams.get("level") ?? 3));
    if (body && pathname === "/decompress") return decompressBody(body);
    return new Response("POST a body to /compress or /decompress\n", { status: 404 });
  },
};
