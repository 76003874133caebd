// Joins a codec to a pair of web streams. A TransformStream would not do: it cannot pause inside a
// chunk, and one small chunk may expand to gigabytes.

export interface StreamCodec<Input> {
  /** The output for one chunk, each piece made only when it is asked for. */
  transform(chunk: Input): Iterable<Uint8Array>;
  finish(): Iterable<Uint8Array>;
  dispose(): void;
}

/** Unread output beyond this many bytes pauses the codec. */
const HIGH_WATER_MARK = 1 << 16;

export function createStreamPair<Input>(codec: StreamCodec<Input>): {
  readable: ReadableStream<Uint8Array>;
  writable: WritableStream<Input>;
} {
  let reading!: ReadableStreamDefaultController<Uint8Array>;
  let writing!: WritableStreamDefaultController;
  let wake: (() => void) | undefined;
  let failure: { reason: unknown } | undefined;

  /** The reader gets the output from before a failure first. */
  function reportWhenDrained(): void {
    if (failure && reading.desiredSize === HIGH_WATER_MARK) reading.error(failure.reason);
  }

  function fail(reason: unknown): void {
    failure ??= { reason };
    codec.dispose();
    wake?.();
  }

  function abort(reason: unknown): void {
    fail(reason);
    reading.error(reason);
  }

  /** `chunk` is the caller's, who may transfer or resize it while its output waits for the reader. */
  async function emit(produce: () => Iterable<Uint8Array>, chunk?: Input): Promise<void> {
    const sizeOfChunk = (): number | undefined => (chunk as ArrayBufferView | undefined)?.byteLength;
    try {
      const size = sizeOfChunk();
      for (const piece of produce()) {
        if (piece.length === 0) continue;
        while (!failure && (reading.desiredSize ?? 0) <= 0) await new Promise<void>((resolve) => (wake = resolve));
        if (failure) throw failure.reason;
        reading.enqueue(piece);
        if (sizeOfChunk() !== size) throw new TypeError("chunk was detached or resized before its write had ended");
      }
    } catch (error) {
      fail(error);
      reportWhenDrained();
      throw error;
    }
  }

  const readable = new ReadableStream<Uint8Array>(
    {
      start: (controller) => void (reading = controller),
      pull() {
        reportWhenDrained();
        wake?.();
      },
      cancel(reason) {
        fail(reason);
        writing.error(reason);
      },
    },
    { highWaterMark: HIGH_WATER_MARK, size: (piece) => piece.length },
  );

  const writable = new WritableStream<Input>({
    start(controller) {
      writing = controller;
      // `abort` itself waits for the current write, which may be waiting for the reader.
      const signal = controller.signal as AbortSignal | undefined;
      signal?.addEventListener("abort", () => abort(signal.reason));
    },
    write: (chunk) => emit(() => codec.transform(chunk), chunk),
    async close() {
      await emit(() => codec.finish());
      codec.dispose();
      if (!failure) reading.close();
    },
    abort,
  });
  return { readable, writable };
}
