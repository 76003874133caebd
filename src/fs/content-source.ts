import type { Decompressor } from "../decompress/decompressor.js";
import { CHUNK_SIZE, type Channel } from "./channel.js";

/** The content of a compressed file, decoded no further than it is asked for. */
export class ContentSource {
  /** Read from the file, and not yet decoded. */
  unread: Uint8Array = new Uint8Array(0);
  /** Whether the file has ended, after a whole frame. */
  hasEnded = false;

  private readonly input = new Uint8Array(CHUNK_SIZE);
  private isBetweenFrames = true;
  private isRegularFile: boolean | undefined;

  constructor(
    private readonly channel: Channel,
    private readonly decompressor: Decompressor,
  ) {}

  /** Puts some content in `output`, which has room, and returns how much: 0 only at the end. */
  async readSome(output: Uint8Array): Promise<number> {
    while (!this.hasEnded) {
      const written = this.decode(output);
      if (written > 0) return written;
      if (this.unread.length > 0 || (await this.refill())) continue;
      this.decompressor.end();
      this.hasEnded = true;
    }
    return 0;
  }

  /** Fills `output`, unless the content ends first. Returns the bytes put there. */
  async fill(output: Uint8Array): Promise<number> {
    let filled = 0;
    while (filled < output.length && !this.hasEnded) filled += await this.readSome(output.subarray(filled));
    return filled;
  }

  /**
   * If the content so far is all of a frame's, goes on to that frame's end. A caller that knows the
   * size asks for nothing more, and must still learn of a wrong checksum.
   */
  async settle(): Promise<void> {
    // Anything but a file might keep a read waiting for good.
    while (!this.isBetweenFrames && this.unread.length === 0) {
      if (!(this.isRegularFile ??= (await this.channel.stat()).isFile()) || !(await this.refill())) return;
      this.decode(new Uint8Array(0));
    }
  }

  private decode(output: Uint8Array): number {
    const { read, written, done } = this.decompressor.process(this.unread, output);
    this.unread = this.unread.subarray(read);
    if (done || read > 0) this.isBetweenFrames = done;
    return written;
  }

  private async refill(): Promise<boolean> {
    this.unread = await this.channel.read(this.input);
    return this.unread.length > 0;
  }
}
