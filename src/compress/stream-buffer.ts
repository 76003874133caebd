// The one buffer that a stream needs beside its workspace. It is in wasm memory, where an estimate
// and a budget cover it.

import { copyBytes } from "../common/bytes.js";
import type { Sink } from "../common/sinks.js";
import { Workspace } from "../wasm/workspace.js";
import { largestOverStreams, streamBufferSize, workspaceSize } from "./footprint.js";
import type { CompressSettings } from "./options.js";

export class StreamBuffer {
  private readonly own = new Workspace();
  /** The settings that were last found to fit the budget. */
  private checked: CompressSettings | undefined;
  private capacity = 0;

  /** Under a budget, the buffer is the end of `main`. */
  constructor(private readonly main: Workspace) {}

  get memoryUsage(): number {
    return this.own.size;
  }

  get bytes(): Uint8Array {
    return (this.own.allocation ?? this.main.allocation)!.core.bytes;
  }

  get address(): number {
    return this.own.allocation?.address ?? this.main.allocation!.address + this.main.size - this.capacity;
  }

  /** Makes room for `size` bytes, or for the most that a stream can need, and keeps the first `kept`. */
  reserve(settings: CompressSettings, kept: number, size = Infinity): void {
    const capacity = streamBufferSize(settings);
    if (settings.memoryBudget === undefined) {
      if (Math.min(size, capacity) > this.own.size) this.own.grow(Math.min(2 * size, capacity), kept);
    } else if (settings !== this.checked) {
      // A stream is refused at its start, not when it turns out to be long.
      this.main.checkBudget(largestOverStreams(settings, workspaceSize) + capacity);
      this.main.prepare(0, settings.dictionary);
      this.checked = settings;
      this.capacity = capacity;
    }
  }

  release(): void {
    this.own.release();
    this.checked = undefined;
  }
}

/** A queue of bytes in a StreamBuffer that has room for them. Of the queues in one buffer, all but one must be empty. */
export class BufferQueue implements Sink {
  private start = 0;
  private end = 0;

  constructor(private readonly buffer: StreamBuffer) {}

  get length(): number {
    return this.end - this.start;
  }

  write(source: Uint8Array, start: number, end: number): void {
    if (start === end) return;
    copyBytes(this.buffer.bytes, this.buffer.address + this.end, source, start, end);
    this.end += end - start;
  }

  /** Takes up to `limit` bytes off the queue. The view lasts until the next write or allocation. */
  take(limit = Infinity): Uint8Array {
    const start = this.buffer.address + this.start;
    const size = Math.min(this.length, limit);
    this.start += size;
    if (this.start === this.end) this.clear();
    return this.buffer.bytes.subarray(start, start + size);
  }

  /** Moves up to `limit` bytes to `sink`. */
  drain(sink: Sink, limit = Infinity): void {
    if (this.length === 0) return;
    const bytes = this.take(limit);
    sink.write(bytes, 0, bytes.length);
  }

  clear(): void {
    this.start = this.end = 0;
  }
}
