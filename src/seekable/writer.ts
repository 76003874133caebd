// Writes seekable files: independent frames, then their seek table.

import { CHECKSUM_SIZE } from "../../assembly/common/abi.js";
import { checkInteger, checkOptions, type Check } from "../common/arguments.js";
import { readNumber, type Bytes } from "../common/bytes.js";
import { DISPOSE } from "../common/disposable.js";
import { disposedError } from "../common/errors.js";
import { join } from "../common/join.js";
import { ByteQueue } from "../common/sinks.js";
import { createStreamPair } from "../common/web-stream.js";
import { Compressor } from "../compress/compressor.js";
import { COMPRESS_CHECKS, type CompressOptions } from "../compress/options.js";
import { ChunkEncoder } from "../compress/text.js";
import { createSeekTable, MAX_FRAME_SIZE, type SeekTableEntry } from "./format.js";

export interface SeekableCompressOptions extends Omit<CompressOptions, (typeof FOREIGN_OPTIONS)[number]> {
  /** The most content in a frame, up to 1 GiB. The default is 1 MiB. Smaller frames seek faster and compress worse. */
  frameSize?: number;
  /** Puts a checksum in each frame and in its entry of the seek table. The default is true. */
  checksum?: boolean;
}

const DEFAULT_FRAME_SIZE = 1 << 20;
/** Each frame has a size of its own, and must decode by itself. */
const FOREIGN_OPTIONS = ["pledgedSize", "srcSizeHint", "prefix", "format"] as const;

function readOptions(options: SeekableCompressOptions | undefined): SeekableCompressOptions {
  const checks: Record<string, Check> = {
    ...COMPRESS_CHECKS,
    frameSize: (value, name) => checkInteger(value, name, 1, MAX_FRAME_SIZE),
  };
  for (const name of FOREIGN_OPTIONS) delete checks[name];
  return checkOptions(options, checks as Record<keyof SeekableCompressOptions, Check>);
}

/** Each method gives its output a frame at a time, made as it is asked for. */
class Writer {
  private readonly compressor: Compressor;
  private readonly chunks = new ChunkEncoder();
  private readonly frameSize: number;
  private readonly hasChecksums: boolean;
  /** A frame's content waits here until it is whole, so that the frame is tuned to its size and states it. */
  private readonly waiting: ByteQueue;
  private entries: SeekTableEntry[] = [];

  constructor(options: SeekableCompressOptions | undefined) {
    const { frameSize = DEFAULT_FRAME_SIZE, checksum = true, ...others } = readOptions(options);
    this.compressor = new Compressor({ ...others, checksum });
    this.frameSize = frameSize;
    this.hasChecksums = checksum;
    this.waiting = new ByteQueue(frameSize);
  }

  *push(chunk: Bytes | string, name: string, isLast = false): Generator<Uint8Array> {
    const { waiting, frameSize } = this;
    const input = this.chunks.encode(chunk, name, isLast);
    for (let start = 0; start < input.length;) {
      const end = Math.min(input.length, start + frameSize - waiting.length);
      if (waiting.length === 0 && (end - start === frameSize || isLast)) {
        yield this.frame(input.subarray(start, end));
      } else {
        waiting.write(input, start, end);
        if (waiting.length === frameSize) yield* this.endFrame();
      }
      start = end;
    }
  }

  *endFrame(): Generator<Uint8Array> {
    const { waiting } = this;
    if (waiting.length === 0) return;
    const frame = this.frame(waiting.bytes.subarray(0, waiting.length));
    waiting.clear();
    yield frame;
  }

  *end(chunk: Bytes | string, name: string): Generator<Uint8Array> {
    yield* this.push(chunk, name, true);
    yield* this.endFrame();
    // Tools recognise a zstd file by the magic number of its first frame.
    if (this.entries.length === 0) yield this.frame(new Uint8Array(0));
    const table = createSeekTable(this.entries);
    this.entries = [];
    yield table;
  }

  dispose(): void {
    this.compressor.dispose();
    this.waiting.release();
  }

  private frame(content: Uint8Array): Uint8Array {
    const frame = this.compressor.compress(content);
    // The table's checksum is the one that ends the frame.
    const checksum = this.hasChecksums ? readNumber(frame, frame.length - CHECKSUM_SIZE, CHECKSUM_SIZE) : undefined;
    this.entries.push({ compressedSize: frame.length, contentSize: content.length, checksum });
    return frame;
  }
}

/** Compresses `data` into a seekable file. A string is compressed as UTF-8. */
export function compressSeekable(data: Bytes | string, options?: SeekableCompressOptions): Uint8Array {
  const writer = new Writer(options);
  try {
    return join([...writer.end(data, "data")]);
  } finally {
    writer.dispose();
  }
}

/** Writes a seekable file from chunks. The file is all that its methods return, in order. */
export class SeekableCompressor {
  #writer: Writer | undefined;

  constructor(options?: SeekableCompressOptions) {
    this.#writer = new Writer(options);
  }

  get #live(): Writer {
    if (!this.#writer) throw disposedError("SeekableCompressor");
    return this.#writer;
  }

  /** Adds `chunk`, and returns the frames that it fills: perhaps none. */
  push(chunk: Bytes | string): Uint8Array {
    return join([...this.#live.push(chunk, "chunk")]);
  }

  /** Ends the frame early, for example between two records. A frame with no content is not written. */
  endFrame(): Uint8Array {
    return join([...this.#live.endFrame()]);
  }

  /** Adds `chunk`, and returns the last frames and the seek table. The next `push` starts another file. */
  end(chunk: Bytes | string = ""): Uint8Array {
    return join([...this.#live.end(chunk, "chunk")]);
  }

  /** Frees the context's memory now rather than when it is collected. */
  dispose(): void {
    this.#writer?.dispose();
    this.#writer = undefined;
  }

  [DISPOSE](): void {
    this.dispose();
  }
}

/** Like `CompressionStream`. All that is written becomes one seekable file. */
export class SeekableCompressionStream {
  readonly readable: ReadableStream<Uint8Array>;
  readonly writable: WritableStream<Bytes | string>;

  constructor(options?: SeekableCompressOptions) {
    const writer = new Writer(options);
    ({ readable: this.readable, writable: this.writable } = createStreamPair<Bytes | string>({
      transform: (chunk) => writer.push(chunk, "chunk"),
      finish: () => writer.end("", "chunk"),
      dispose: () => writer.dispose(),
    }));
  }
}
