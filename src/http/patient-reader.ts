import { toInput } from "../compress/text.js";
import { FLUSH_DELAY } from "./body-encoder.js";

/** Reads a body, and tells when bytes that it gave have waited long enough for more. */
export class PatientReader {
  private readonly reader: ReadableStreamDefaultReader<Uint8Array>;
  private reading: Promise<ReadableStreamReadResult<Uint8Array>> | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private hasWaited = false;
  private wake: (() => void) | undefined;

  constructor(body: ReadableStream<Uint8Array>) {
    this.reader = body.getReader();
  }

  /** Makes `next` say "waited" once, when the delay has passed. */
  startWaiting(): void {
    this.timer ??= setTimeout(() => {
      this.hasWaited = true;
      this.wake?.();
    }, FLUSH_DELAY);
  }

  stopWaiting(): void {
    if (this.timer !== undefined) clearTimeout(this.timer);
    this.timer = undefined;
    this.hasWaited = false;
  }

  async next(): Promise<Uint8Array | "waited" | "end"> {
    const result =
      !this.hasWaited &&
      (await new Promise<ReadableStreamReadResult<Uint8Array> | void>((resolve, reject) => {
        this.wake = resolve;
        (this.reading ??= this.reader.read()).then(resolve, reject);
      }));
    if (!result || result.done) this.stopWaiting();
    if (!result) return "waited";
    this.reading = undefined;
    return result.done ? "end" : toInput(result.value, "A chunk of the body");
  }

  /** A body that has failed has reported that already. */
  async cancel(reason: unknown): Promise<void> {
    this.stopWaiting();
    await this.reader.cancel(reason).catch(() => {});
  }
}
