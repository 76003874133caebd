// Compresses a body as `zstd`, or as `dcz` if there is a dictionary.

import { join } from "../common/join.js";
import { compress } from "../compress/compress.js";
import { Compressor } from "../compress/compressor.js";
import type { CompressOptions } from "../compress/options.js";
import { ceilLog2 } from "../compress/parameters.js";
import { getParameters } from "../compress/query.js";
import { DCZ_WINDOW_FACTOR, windowLimit, type HttpDictionary } from "./dictionary.js";
import type { EncodingOptions } from "./options.js";

/** Bytes wait no longer than this many milliseconds for more, before they are flushed. */
export const FLUSH_DELAY = 10;
/** A dictionary's index is built once, but holds only so much. A larger one is searched as a delta's prefix. */
const MAX_INDEXED_DICTIONARY = 256 << 10;

export class BodyEncoder {
  private compressor: Compressor | undefined;

  /** `sizeHint` is a Content-Length, which may be left over from another body: it only tunes the parameters. */
  constructor(
    private readonly options: EncodingOptions,
    private readonly dictionary?: HttpDictionary,
    private readonly sizeHint?: number,
  ) {}

  get coding(): "zstd" | "dcz" {
    return this.dictionary ? "dcz" : "zstd";
  }

  /** Adds `chunk`, and returns the output that is ready: perhaps none. */
  push(chunk: Uint8Array): Uint8Array {
    if (this.compressor) return this.compressor.push(chunk);
    this.compressor = new Compressor({ ...this.compressOptions(Infinity), srcSizeHint: this.sizeHint });
    return this.withHeader(this.compressor.push(chunk));
  }

  flush(): Uint8Array {
    return this.compressor?.flush() ?? new Uint8Array(0);
  }

  /** Adds the last chunk. If it is also the first, no context of its own is needed. */
  end(chunk: Uint8Array = new Uint8Array(0)): Uint8Array {
    try {
      return this.compressor?.end(chunk) ?? this.withHeader(compress(chunk, this.compressOptions(chunk.length)));
    } finally {
      this.dispose();
    }
  }

  dispose(): void {
    this.compressor?.dispose();
  }

  private withHeader(output: Uint8Array): Uint8Array {
    return this.dictionary ? join([this.dictionary.header, output]) : output;
  }

  private compressOptions(size: number): CompressOptions {
    const { dictionary } = this;
    const { level, checksum, windowLog = this.chooseWindowLog(size) } = this.options;
    if (!dictionary) return { level, checksum, windowLog };
    return dictionary.content.length > MAX_INDEXED_DICTIONARY
      ? { level, checksum, windowLog, prefix: dictionary.content }
      : { level, checksum, windowLog, dictionary: dictionary.raw };
  }

  private chooseWindowLog(size: number): number {
    const limit = windowLimit(this.dictionary);
    // A dictionary is out of reach once a window's worth of content has followed it.
    const forDictionary = ceilLog2(DCZ_WINDOW_FACTOR * (this.dictionary?.content.length ?? 0));
    const wanted = Math.max(getParameters({ level: this.options.level }).windowLog, forDictionary);
    // The window of a frame that states a size within it is that size, which need not be a power of two.
    return size <= limit ? wanted : Math.min(wanted, Math.floor(Math.log2(limit)));
  }
}
