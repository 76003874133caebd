// Reads ranges of a seekable file. A frame is decoded and checked whole before any byte of it is handed out.

import { checkInteger, checkOptions, type Check } from "../common/arguments.js";
import { sliceBytes, type Bytes } from "../common/bytes.js";
import { ASYNC_DISPOSE } from "../common/disposable.js";
import { ZstdError } from "../common/errors.js";
import { join } from "../common/join.js";
import { compressBound } from "../compress/compress.js";
import { decompress } from "../decompress/decompress.js";
import { outputLimitError } from "../decompress/frame-decoder.js";
import { DEFAULT_MAX_ARRAY_SIZE, readDecompressOptions, type DecompressOptions } from "../decompress/options.js";
import { Dictionary, digestOf } from "../dictionary/dictionary.js";
import { checksumOf } from "../wasm/checksum.js";
import { MAX_FRAME_SIZE } from "./format.js";
import { PieceReader } from "./pieces.js";
import { openSource, type SeekableSource, type Source } from "./source.js";
import { loadSeekTable, type SeekableFrame, type SeekTable } from "./table.js";

export interface SeekableReadOptions extends Pick<DecompressOptions, "dictionary" | "maxWindowSize"> {
  /** The most bytes that one `read` or `stream` gives. The default is 1 GiB for `read`, and no limit for `stream`. */
  maxOutputSize?: number;
  /** The most content in a frame, which is held in memory whole. The default is 1 GiB. */
  maxFrameSize?: number;
  /** The most frames in the seek table, which is held in memory whole. The default is 2^24. */
  maxFrameCount?: number;
}

const DEFAULT_MAX_FRAME_COUNT = 1 << 24;
/** The engine's arrays hold no more. */
const MAX_FRAME_COUNT = 10 ** 8;
/** A frame that was read in part is kept for the next read, up to this size. */
const MAX_KEPT_SIZE = 32 << 20;

const CHECKS: Record<keyof SeekableReadOptions, Check> = {
  // The decoder checks these three.
  dictionary: Boolean,
  maxWindowSize: Boolean,
  maxOutputSize: Boolean,
  maxFrameSize: checkInteger,
  maxFrameCount: (value, name) => checkInteger(value, name, 0, MAX_FRAME_COUNT),
};

/** The checked options, with no reference to the caller's bytes. */
function readOptions(options: SeekableReadOptions | undefined): SeekableReadOptions {
  const checked = checkOptions(options, CHECKS);
  const { dictionary, maxWindowSize, maxOutputSize } = checked;
  readDecompressOptions({ dictionary, maxWindowSize, maxOutputSize }, false);
  if (Array.isArray(dictionary)) checked.dictionary = [...dictionary];
  else if (dictionary !== undefined && !digestOf(dictionary)) checked.dictionary = new Dictionary(dictionary as Bytes);
  return checked;
}

function decodeFrame(bytes: Uint8Array, frame: SeekableFrame, options: SeekableReadOptions): Uint8Array {
  const { dictionary, maxWindowSize } = options;
  const name = `Frame ${frame.index}, at byte ${frame.compressedOffset} of the file`;
  const sizeError = (): ZstdError =>
    new ZstdError("corrupt", `${name}, does not have the ${frame.contentSize} bytes that the seek table states`);
  let content: Uint8Array;
  try {
    content = decompress(bytes, { dictionary, maxWindowSize, maxOutputSize: frame.contentSize });
  } catch (cause) {
    if (!(cause instanceof ZstdError)) throw cause;
    if (cause.code === "output_too_large") throw sizeError();
    const isMisplaced = ["truncated", "not_zstd", "trailing_data"].includes(cause.code);
    throw new ZstdError(isMisplaced ? "corrupt" : cause.code, `${name}: ${cause.message}`, { cause });
  }
  if (content.length !== frame.contentSize) throw sizeError();
  if (frame.checksum !== undefined && frame.checksum !== checksumOf(content)) {
    throw new ZstdError("checksum_mismatch", `${name}, does not match its checksum in the seek table`);
  }
  return content;
}

/** An open seekable file. Positions count bytes of content, and a range stops before `end`. Reads may overlap. */
export class SeekableReader {
  /** The size of the whole content. */
  readonly contentSize: number;
  /** The size of the file, with its seek table. */
  readonly compressedSize: number;
  readonly frameCount: number;

  readonly #source: Source;
  readonly #table: SeekTable;
  readonly #options: SeekableReadOptions;
  readonly #reads = new Set<AbortController>();
  #kept: { index: number; content: Uint8Array } | undefined;
  #closing: Promise<void> | undefined;

  /** @internal */
  constructor(source: Source, table: SeekTable, options: SeekableReadOptions) {
    this.#source = source;
    this.#table = table;
    this.#options = options;
    this.contentSize = table.contentSize;
    this.compressedSize = source.size;
    this.frameCount = table.frameCount;
  }

  /** The frames that a range is in: by default, all of them. */
  frames(start?: number, end?: number): SeekableFrame[] {
    const [first, limit] = this.#table.span(...this.#range(start, end, Infinity));
    return Array.from({ length: limit - first }, (_, index) => this.#table.frame(first + index));
  }

  /** A range of the content: by default, all of it. What lies past its end is left out. */
  async read(start?: number, end?: number): Promise<Uint8Array> {
    const range = this.#range(start, end, this.#options.maxOutputSize ?? DEFAULT_MAX_ARRAY_SIZE);
    // The result is allocated only when the frames have borne out the table's sizes.
    const pieces = [];
    for await (const piece of this.#pieces(...range, new AbortController())) pieces.push(piece);
    return join(pieces);
  }

  /** The same bytes as `read`, a frame at a time, fetched and decoded no faster than they are read. */
  stream(start?: number, end?: number): ReadableStream<Uint8Array> {
    const stop = new AbortController();
    const pieces = this.#pieces(...this.#range(start, end, this.#options.maxOutputSize ?? Infinity), stop);
    return new ReadableStream<Uint8Array>(
      {
        async pull(controller) {
          const next = await pieces.next();
          if (next.done) controller.close();
          else controller.enqueue(next.value);
        },
        async cancel() {
          stop.abort();
          await pieces.return(undefined);
        },
      },
      { highWaterMark: 0 },
    );
  }

  /** Closes the file. Reads that are under way fail, and so do later ones. */
  close(): Promise<void> {
    for (const read of this.#reads) read.abort(closedError());
    this.#kept = undefined;
    return (this.#closing ??= Promise.resolve(this.#source.close?.()));
  }

  [ASYNC_DISPOSE](): Promise<void> {
    return this.close();
  }

  #range(start = 0, end = Infinity, maxSize: number): [start: number, end: number] {
    checkInteger(start, "start");
    if (end !== Infinity) checkInteger(end, "end", start);
    start = Math.min(start, this.contentSize);
    end = Math.min(end, this.contentSize);
    if (end - start > maxSize) throw outputLimitError(maxSize);
    return [start, end];
  }

  /** The content of a range in arrays that own their buffers, none of them empty. */
  async *#pieces(start: number, end: number, stop: AbortController): AsyncGenerator<Uint8Array> {
    if (this.#closing) throw closedError();
    const [first, limit] = this.#table.span(start, end);
    const kept = this.#kept;
    let input: PieceReader | undefined;
    this.#reads.add(stop);
    try {
      for (let index = first; index < limit; index++) {
        const frame = this.#table.frame(index);
        const isKept = index === first && index === kept?.index;
        if (!isKept) input ??= this.#fetch(index, limit, stop.signal);
        const content = isKept
          ? kept.content
          : decodeFrame(await input!.take(frame.compressedSize), frame, this.#options);
        stop.signal.throwIfAborted();

        const from = Math.max(start - frame.contentOffset, 0);
        const to = Math.min(end - frame.contentOffset, content.length);
        const isPart = to - from < content.length;
        if (isPart && content.length <= MAX_KEPT_SIZE) this.#kept = { index, content };
        if (from < to) yield isPart || isKept ? sliceBytes(content, from, to) : content;
        stop.signal.throwIfAborted();
      }
    } finally {
      this.#reads.delete(stop);
      await input?.close();
    }
  }

  /** The bytes of a run of frames, as one request. */
  #fetch(first: number, limit: number, signal: AbortSignal): PieceReader {
    const { maxFrameSize = MAX_FRAME_SIZE } = this.#options;
    const start = this.#table.frame(first).compressedOffset;
    let end = start;
    for (let index = first; index < limit; index++) {
      const { contentSize, compressedSize } = this.#table.frame(index);
      if (contentSize > maxFrameSize || compressedSize > compressBound(maxFrameSize)) {
        throw new ZstdError(
          "output_too_large",
          `Frame ${index} is larger than ${maxFrameSize} bytes: raise maxFrameSize to allow it`,
        );
      }
      end += compressedSize;
    }
    return new PieceReader(this.#source.pieces(start, end, signal));
  }
}

function closedError(): TypeError {
  return new TypeError("This SeekableReader has been closed");
}

/** Reads the seek table of `source`, and nothing else. */
export async function openSeekable(source: SeekableSource, options?: SeekableReadOptions): Promise<SeekableReader> {
  const checked = readOptions(options);
  const opened = await openSource(source);
  try {
    return new SeekableReader(
      opened,
      await loadSeekTable(opened, checked.maxFrameCount ?? DEFAULT_MAX_FRAME_COUNT),
      checked,
    );
  } catch (error) {
    await opened.close?.();
    throw error;
  }
}
