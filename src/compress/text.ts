// Strings as input: they are compressed as UTF-8.

import { toBytes } from "../common/bytes.js";

let encoder: { encode(text: string): Uint8Array } | undefined;

export function toInput(value: unknown, name: string): Uint8Array {
  return typeof value === "string" ? (encoder ??= new TextEncoder()).encode(value) : toBytes(value, name);
}

/** Encodes a stream's chunks, where a chunk's end may fall between the two halves of a character. */
export class ChunkEncoder {
  private heldHalf = "";

  /** Half a character at the end waits for the next chunk, unless this one `isLast`. */
  encode(chunk: unknown, name: string, isLast: boolean): Uint8Array {
    if (typeof chunk === "string") {
      const text = this.heldHalf + chunk;
      this.heldHalf = !isLast && /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : "";
      return toInput(this.heldHalf ? text.slice(0, -1) : text, name);
    }
    const bytes = toBytes(chunk, name);
    if (!this.heldHalf || (bytes.length === 0 && !isLast)) return bytes;
    const replacement = this.encode("", name, true);
    const joined = new Uint8Array(replacement.length + bytes.length);
    joined.set(replacement);
    joined.set(bytes, replacement.length);
    return joined;
  }

  /** What stands in for half a character that bytes are about to follow, if one is held. */
  takeHalf(): Uint8Array | undefined {
    return this.heldHalf ? this.encode("", "chunk", true) : undefined;
  }

  reset(): void {
    this.heldHalf = "";
  }
}
