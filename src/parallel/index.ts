// `zestd/parallel`

export { compressAsync, decompressAsync } from "./async.js";
export type { ParallelCompressOptions, ParallelDecompressOptions, ParallelOptions, Progress } from "./options.js";
export { WorkerPool, type WorkerPoolOptions } from "./pool.js";
export { ParallelCompressionStream, ParallelDecompressionStream } from "./streams.js";
export type { WorkerLike } from "./thread.js";
