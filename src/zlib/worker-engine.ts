// Compresses on the workers of `zestd/parallel`, which is loaded when the first frame begins.
// As in Node, the output of a job that ends between two writes goes out during the second.

import type { Mode } from "../compress/encoder.js";
import { readCompressOptions, type CompressSettings } from "../compress/options.js";
import type { ParallelEncoder } from "../parallel/encoder.js";
import { CompressEngine, Engine, type Piece } from "./engines.js";
import { incompleteFrameError } from "./errors.js";
import type { CompressorSettings } from "./options.js";
import type { Jobs } from "./params.js";

/** One frame, whose output is pulled from an encoder that pushes it. */
class Frame {
  /** Whether part of it has gone out. */
  hasOutput = false;

  private encoder: ParallelEncoder | undefined;
  private isDropped = false;
  /** The encoder waits until its output has been taken. */
  private offer: { bytes: Uint8Array; onTaken(): void } | undefined;
  private wake: (() => void) | undefined;

  constructor(
    private readonly settings: CompressSettings,
    private readonly jobs: Jobs,
  ) {}

  /** The output, and promises to wait for. Each array is valid until the next is asked for. */
  *run(input: Uint8Array, mode: Mode): Generator<Uint8Array | Promise<void>> {
    let isDone = false;
    let failure: { reason: unknown } | undefined;
    void this.feed(input, mode)
      .catch((reason) => (failure = { reason }))
      .then(() => {
        isDone = true;
        this.wake?.();
      });
    while (!failure && (!isDone || this.offer)) {
      const { offer } = this;
      if (offer) {
        this.offer = undefined;
        this.hasOutput = true;
        yield offer.bytes;
        offer.onTaken();
      } else yield new Promise((resolve) => (this.wake = resolve));
    }
    if (failure) throw failure.reason;
  }

  /** Stops the workers' jobs. */
  drop(): void {
    this.isDropped = true;
    this.offer = undefined;
    this.encoder?.abort(new Error("The frame was dropped"));
  }

  private async feed(input: Uint8Array, mode: Mode): Promise<void> {
    if (!this.encoder) {
      const { ParallelEncoder } = await import("../parallel/encoder.js");
      if (this.isDropped) return;
      const { workers, ...split } = this.jobs;
      this.encoder = new ParallelEncoder(this.settings, split, { workers }, { write: (bytes) => this.hold(bytes) });
    }
    await this.encoder.write(input);
    if (mode === "flush") await this.encoder.flush();
    else if (mode === "end") await this.encoder.end();
  }

  private hold(bytes: Uint8Array): Promise<void> {
    return new Promise((onTaken) => {
      this.offer = { bytes, onTaken };
      this.wake?.();
    });
  }
}

class WorkerEngine extends Engine {
  private readonly codec!: CompressSettings;
  /** Node reports a damaged dictionary with the first input. */
  private readonly failure: unknown;
  private frame: Frame | undefined;
  /** Whether a frame has ended since the start or the last reset. A pledge holds only until then. */
  private hasEnded = false;

  constructor(
    settings: CompressorSettings,
    private readonly jobs: Jobs,
  ) {
    super(settings);
    try {
      this.codec = readCompressOptions(settings.codec, true);
    } catch (error) {
      this.failure = error;
    }
  }

  *run(input: Uint8Array, mode: Mode): Generator<Piece> {
    if (this.failure) throw this.failure;
    if (this.hasEnded && !this.frame && input.length === 0) return;
    this.frame ??= new Frame(this.hasEnded ? { ...this.codec, pledgedSize: undefined } : this.codec, this.jobs);
    for (const output of this.frame.run(input, mode)) {
      if (output instanceof Promise) yield output;
      else yield* this.chunksOf(output);
    }
    this.consumed += input.length;
    if (mode === "end") [this.frame, this.hasEnded] = [undefined, true];
  }

  reset(): void {
    if (this.frame?.hasOutput) throw incompleteFrameError();
    this.dispose();
    this.hasEnded = false;
  }

  dispose(): void {
    this.frame?.drop();
    this.frame = undefined;
  }

  private *chunksOf(bytes: Uint8Array): Generator<Buffer> {
    while (bytes.length > 0) {
      const chunk = this.cut(Math.min(bytes.length, this.room.length));
      chunk.set(bytes.subarray(0, chunk.length));
      bytes = bytes.subarray(chunk.length);
      yield chunk;
    }
  }
}

export function compressEngineFor(settings: CompressorSettings): Engine {
  return settings.jobs ? new WorkerEngine(settings, settings.jobs) : new CompressEngine(settings);
}
