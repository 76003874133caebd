// Node runs zstd on its thread pool. This runs an engine on the calling thread instead, in slices between
// which the event loop turns. It calls no listener from a promise, so an exception in one stays uncaught.

import { toBytes } from "../common/bytes.js";
import type { Piece } from "./engines.js";
import { toNodeError } from "./errors.js";

/** In milliseconds. */
const SLICE = 4;

interface Job {
  /** The caller's bytes, which `pieces` reads over several turns. */
  readonly input: Uint8Array;
  readonly pieces: Iterator<Piece>;
  /** Returns false to pause the job until `resume`. */
  take(piece: Buffer): boolean;
  done(error?: Error): void;
}

export class Pump {
  private job: Job | undefined;
  private isPaused = false;
  private sliceEnd = 0;
  private inputSize = 0;

  get isBusy(): boolean {
    return this.job !== undefined;
  }

  /** Calls nothing of `job` before it returns. */
  start(job: Job): void {
    this.job = job;
    this.inputSize = job.input.length;
    this.isPaused = true;
    this.resume();
  }

  resume(): void {
    if (this.isPaused) process.nextTick(() => this.step());
    this.isPaused = false;
  }

  /** Drops the rest of the job. Its `done` is still called. */
  cancel(): void {
    const { job } = this;
    this.job = undefined;
    if (job) process.nextTick(() => job.done());
  }

  private step(): void {
    while (this.job) {
      if (performance.now() > this.sliceEnd) return void setImmediate(() => this.startSlice());
      if (!this.advance(this.job)) return;
    }
  }

  private startSlice(): void {
    this.sliceEnd = performance.now() + SLICE;
    if (this.job && this.advance(this.job)) this.step();
  }

  /** Makes one piece, and returns whether to go on. */
  private advance(job: Job): boolean {
    let next: IteratorResult<Piece> | undefined;
    let error: Error | undefined;
    try {
      // Input that is transferred or shrunk looks shorter, and its rest would be lost in silence.
      if (toBytes(job.input, "The input").length !== this.inputSize) {
        throw new TypeError("The input was resized while it was being read");
      }
      next = job.pieces.next();
    } catch (thrown) {
      error = toNodeError(thrown);
    }
    if (!next || next.done) {
      this.job = undefined;
      job.done(error);
      return false;
    }
    if (next.value instanceof Promise) {
      void next.value.then(() => process.nextTick(() => this.step()));
      return false;
    }
    this.isPaused = next.value.length > 0 && !job.take(next.value);
    return !this.isPaused;
  }
}
