import { toBytes, type Bytes } from "../common/bytes.js";
import { createStreamPair } from "../common/web-stream.js";
import { Decoder } from "./decoder.js";
import { readDecompressOptions, releaseSettings, type DecompressOptions } from "./options.js";

/** Like `DecompressionStream`. It decodes no faster than its output is read, so memory stays constant. */
export class ZstdDecompressionStream {
  readonly readable: ReadableStream<Uint8Array>;
  readonly writable: WritableStream<Bytes>;

  constructor(options?: DecompressOptions) {
    const settings = readDecompressOptions(options, true);
    const decoder = new Decoder();
    decoder.reset(settings);
    ({ readable: this.readable, writable: this.writable } = createStreamPair<Bytes>({
      transform: (chunk) => decoder.pieces(toBytes(chunk, "chunk")),
      finish() {
        decoder.end();
        return [];
      },
      dispose() {
        decoder.release();
        releaseSettings(settings);
      },
    }));
  }
}
