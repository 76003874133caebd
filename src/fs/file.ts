import { ASYNC_DISPOSE } from "../common/disposable.js";
import type { Channel, Descriptor } from "./channel.js";

/** What readers and writers have in common: calls run in order, and the first failure is final. */
export abstract class ZstdFile {
  readonly #channel: Channel;
  #queue: Promise<unknown> = Promise.resolve();
  #failure: { error: unknown } | undefined;
  #isReleased = false;
  #closing: Promise<void> | undefined;

  /** @internal */
  constructor(channel: Channel) {
    this.#channel = channel;
  }

  /**
   * Completes the file's data, if it has not failed.
   * @internal
   */
  protected abstract finish(channel: Channel): Promise<void>;

  /** @internal */
  protected abstract disposeCodec(): void;

  /** Ends a frame that is being written, and closes the descriptor. That is closed after a failure too. */
  close(): Promise<void> {
    if (this.#closing || this.#isReleased) return this.#closing ?? Promise.resolve();
    return (this.#closing = this.#end().finally(() => this.#channel.close()));
  }

  /** Like `close`, but hands the descriptor back, still open. If it fails, `close` still closes that. */
  async release(): Promise<Descriptor> {
    this.#checkOpen();
    this.#isReleased = true;
    try {
      await this.#end();
    } catch (error) {
      this.#isReleased = false;
      throw error;
    }
    return this.#channel.descriptor;
  }

  [ASYNC_DISPOSE](): Promise<void> {
    return this.close();
  }

  /**
   * Runs `task` after those before it. Once one fails, nothing more can be trusted, and all fail with it.
   * @internal
   */
  protected enqueue<T>(task: (channel: Channel) => Promise<T>): Promise<T> {
    this.#checkOpen();
    return this.#inTurn(() => {
      this.throwIfFailed();
      return task(this.#channel);
    });
  }

  /**
   * Like `enqueue`, for a task that holds the argument called `name`. Were that to shrink, it would seem to be done.
   * @internal
   */
  protected enqueueHolding<T>(bytes: Uint8Array, name: string, task: (channel: Channel) => Promise<T>): Promise<T> {
    const size = bytes.length;
    return this.enqueue(async (channel) => {
      const result = await task(channel);
      if (bytes.length !== size) throw new TypeError(`${name} was detached or resized before the call had ended`);
      return result;
    });
  }

  /** @internal */
  protected throwIfFailed(): void {
    if (this.#failure) throw this.#failure.error;
  }

  #inTurn<T>(task: () => Promise<T>): Promise<T> {
    const result = this.#queue.then(task);
    this.#queue = result.catch((error) => (this.#failure ??= { error }));
    return result;
  }

  #end(): Promise<void> {
    return this.#inTurn(() => this.finish(this.#channel)).finally(() => this.disposeCodec());
  }

  #checkOpen(): void {
    if (this.#closing || this.#isReleased) throw new TypeError("This file has been closed or released");
  }
}
