import type { Bytes } from "../common/bytes.js";
import { createStreamPair } from "../common/web-stream.js";
import { Encoder } from "./encoder.js";
import { readCompressOptions, type CompressOptions } from "./options.js";
import { ChunkEncoder } from "./text.js";

/** Like `CompressionStream`. All that is written becomes one frame; strings are compressed as UTF-8. */
export class ZstdCompressionStream {
  readonly readable: ReadableStream<Uint8Array>;
  readonly writable: WritableStream<Bytes | string>;

  constructor(options?: CompressOptions) {
    const settings = readCompressOptions(options, true);
    const encoder = new Encoder();
    const chunks = new ChunkEncoder();
    encoder.reset(settings);
    ({ readable: this.readable, writable: this.writable } = createStreamPair<Bytes | string>({
      transform: (chunk) => encoder.pieces(chunks.encode(chunk, "chunk", false)),
      finish: () => [encoder.push(chunks.encode("", "chunk", true), "end")],
      dispose() {
        encoder.release();
        settings.dictionary?.release();
      },
    }));
  }
}
