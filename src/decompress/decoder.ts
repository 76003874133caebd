// The ways to drive a FrameDecoder: whole inputs, pushed chunks, and a caller's buffers.
// Arguments are already checked. After an error the decoder is reset, so the next call starts afresh.

import { MAX_BLOCK_SIZE } from "../../assembly/common/abi.js";
import { allocateBytes, MIN_UNCLEARED_SIZE } from "../common/bytes.js";
import { ProgressGuard, type ProcessResult } from "../common/progress.js";
import { ArraySink, Collector, type Sink } from "../common/sinks.js";
import { statedSize } from "../frame/stated-size.js";
import { FrameDecoder, outputLimitError, Part } from "./frame-decoder.js";
import { DEFAULT_MAX_ARRAY_SIZE, DEFAULT_SETTINGS, type DecompressSettings } from "./options.js";

/** A stated size is trusted up to this many times the input, unless RLE blocks back it. Hollow blocks can claim 40,000. */
const MAX_TRUSTED_RATIO = 1024;

/** The size of a result that may be allocated in advance. Throws if the frames state more than `limit`. */
export function trustedSize(input: Uint8Array, magicSize: number, limit: number): number | undefined {
  const size = statedSize(input, magicSize);
  if (size === undefined) return undefined;
  if (size > limit) throw outputLimitError(limit);
  return size > input.length * MAX_TRUSTED_RATIO ? statedSize(input, magicSize, true) : size;
}

export class Decoder {
  readonly frames = new FrameDecoder();
  private readonly guard = new ProgressGuard();
  /** The frames whose end `process` has reported. */
  private reportedFrames = 0;
  /** Whether `end` has succeeded, with no input since. */
  private hasEnded = false;

  get settings(): DecompressSettings {
    return this.frames.settings;
  }

  /** Whether a stream has begun and has not ended. */
  get isStreaming(): boolean {
    return this.frames.consumed > 0;
  }

  get memoryUsage(): number {
    return this.frames.memoryUsage;
  }

  reset(settings = this.settings): void {
    this.reportedFrames = 0;
    this.hasEnded = false;
    this.frames.reset(settings);
  }

  release(): void {
    this.reset(DEFAULT_SETTINGS);
    this.frames.release();
  }

  decompress(input: Uint8Array): Uint8Array {
    const limit = this.settings.maxOutputSize ?? DEFAULT_MAX_ARRAY_SIZE;
    const size = trustedSize(input, this.settings.magicSize, limit);
    // A small result is cheapest to copy out whole.
    if (size === undefined || size < MIN_UNCLEARED_SIZE) {
      const collector = new Collector();
      this.decodeAll(input, collector, limit, Infinity);
      return collector.finish();
    }
    // Each frame is checked against the size that it states, so every byte is overwritten.
    const output = allocateBytes(size);
    if (this.decompressInto(input, output) !== size) throw new TypeError("data changed while it was being read");
    return output;
  }

  decompressInto(input: Uint8Array, output: Uint8Array): number {
    const sink = (this.frames.result = new ArraySink(output));
    this.decodeAll(input, sink, this.settings.maxOutputSize ?? Infinity, 1);
    return sink.length;
  }

  push(input: Uint8Array): Uint8Array {
    const collector = new Collector();
    this.read(
      input,
      0,
      collector,
      this.settings.maxOutputSize ?? this.frames.produced + DEFAULT_MAX_ARRAY_SIZE,
      Infinity,
    );
    return collector.finish();
  }

  /** What `push` would return, in pieces of a block or two that are decoded as they are asked for. */
  *pieces(input: Uint8Array): Generator<Uint8Array> {
    for (let offset = 0; offset < input.length;) {
      const collector = new Collector();
      try {
        offset = this.read(input, offset, collector, this.settings.maxOutputSize ?? Infinity, MAX_BLOCK_SIZE);
      } finally {
        // Also the content from before an error.
        yield collector.finish();
      }
    }
  }

  process(input: Uint8Array, output: Uint8Array): ProcessResult {
    const { frames } = this;
    const sink = new ArraySink(output);
    frames.outputLimit = this.settings.maxOutputSize ?? Infinity;
    let read = 0;
    try {
      for (;;) {
        frames.blocks.drain(sink, output.length - sink.length);
        if (frames.blocks.pending > 0 || frames.frameCount > this.reportedFrames || read === input.length) break;
        this.hasEnded = false;
        read = frames.step(input, read, sink);
      }
    } catch (error) {
      this.reset();
      throw error;
    }
    const done = frames.blocks.pending === 0 && frames.frameCount > this.reportedFrames;
    if (done) this.reportedFrames = frames.frameCount;
    return this.guard.check({ read, written: sink.length, done }, output);
  }

  end(): void {
    if (this.hasEnded) return;
    if (this.frames.blocks.pending > 0)
      throw new TypeError("Content is still waiting: call process until it has all been written");
    try {
      this.frames.checkEnd();
    } finally {
      this.reset();
    }
    this.hasEnded = true;
  }

  /** Decodes whole frames. Content is drained whenever `drainSize` bytes wait: early, it is still in the cache. */
  private decodeAll(input: Uint8Array, sink: Sink, limit: number, drainSize: number): void {
    const { frames } = this;
    frames.outputLimit = limit;
    try {
      for (let offset = 0; offset < input.length;) {
        offset = frames.step(input, offset, sink);
        if (frames.blocks.pending >= drainSize) frames.blocks.drain(sink);
      }
      frames.checkEnd();
      frames.blocks.drain(sink);
    } finally {
      frames.reset();
    }
  }

  /** Decodes a stream's input from `offset` until `enough` bytes of content are made. Returns the new offset. */
  private read(input: Uint8Array, offset: number, sink: Sink, limit: number, enough: number): number {
    const { frames } = this;
    frames.outputLimit = limit;
    const stop = frames.produced + enough;
    try {
      for (; offset < input.length && frames.produced < stop; this.hasEnded = false) {
        // A frame that is whole is safe from an error in what follows it.
        if (frames.part <= Part.Descriptor) frames.blocks.drain(sink);
        offset = frames.step(input, offset, sink);
      }
      frames.blocks.drain(sink);
    } catch (error) {
      this.reset();
      throw error;
    }
    this.reportedFrames = frames.frameCount;
    return offset;
  }
}
