// Uses every subpath that is not Node's alone. ../report.js checks what it returns.

import { compress, decompress, ZstdCompressionStream, ZstdDecompressionStream, ZstdError } from "zestd";
import { BlockCompressor, BlockDecompressor } from "zestd/advanced";
import { decompress as decompressOnly } from "zestd/decompress";
import { compressRequest, decompressResponse } from "zestd/http";
import { compressAsync, decompressAsync, WorkerPool } from "zestd/parallel";
import { compressSeekable, openSeekable } from "zestd/seekable";
import { trainDictionary } from "zestd/train";
import { bodyOf, encodeFrames, errorOf, isContent, through, toBase64 } from "./helpers.js";
import { content, frame, samples } from "./input.js";

async function useParallel(report, poolOptions) {
  const pool = new WorkerPool({ size: 2, ...poolOptions });
  try {
    report.frames.parallel = await compressAsync(content, { pool, jobSize: 1 << 19, windowLog: 19 });
    report.matches.parallel = isContent(await decompressAsync(frame, { pool }));
    report.workerCount = pool.workerCount;
  } finally {
    await pool.close();
  }
}

async function useSeekable(report) {
  report.frames.seekable = compressSeekable(content, { frameSize: 500_000 });
  const reader = await openSeekable(new Blob([report.frames.seekable]));
  report.matches.seekable = isContent(await reader.read(499_000, 501_000), content.subarray(499_000, 501_000));
}

async function useHttp(report) {
  const request = new Request("http://localhost/", { method: "POST", body: content });
  report.frames.http = await bodyOf(await compressRequest(request));
  const response = new Response(frame, { headers: { "content-encoding": "zstd" } });
  report.matches.http = isContent(await bodyOf(decompressResponse(response)));
}

function useBlocks(report) {
  const piece = content.subarray(0, 50_000);
  const block = new BlockCompressor().compressBlock(piece);
  report.matches.blocks = isContent(new BlockDecompressor().decompressBlock(block), piece);
}

function useTrainer(report) {
  const dictionary = trainDictionary(samples, { maxSize: 2048 });
  report.dictionary = toBase64(dictionary);
  report.message = toBase64(compress(samples[0], { dictionary }));
}

export async function runJob(poolOptions) {
  const error = errorOf(() => decompressOnly(frame.subarray(0, 100)));
  const report = {
    frames: {
      compress: compress(content),
      lazy: compress(content, { level: 7, checksum: true }),
      stream: await through(content, new ZstdCompressionStream()),
    },
    matches: {
      decompress: isContent(decompress(frame)),
      decompressOnly: isContent(decompressOnly(frame)),
      stream: isContent(await through(frame, new ZstdDecompressionStream())),
    },
    errorCode: error instanceof ZstdError && error.code,
  };
  await useParallel(report, poolOptions);
  await useSeekable(report);
  await useHttp(report);
  useBlocks(report);
  useTrainer(report);
  return { ...report, frames: encodeFrames(report.frames) };
}

/** A failure is reported too, since it is hard to see from outside a worker. */
export const reportJob = (poolOptions) => runJob(poolOptions).catch((error) => ({ error: `${error}\n${error.stack}` }));
