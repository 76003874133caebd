import { outOfMemory } from "./errors.js";

/** Any binary data. Of a view, exactly the viewed bytes are used. */
export type Bytes = ArrayBufferView | ArrayBufferLike;

/** Names a value's type for a message, without quoting the value. */
export function typeName(value: unknown): string {
  return value === null ? "null" : Array.isArray(value) ? "an array" : typeof value;
}

function viewOf(value: unknown): Uint8Array | undefined {
  if (ArrayBuffer.isView(value)) {
    // A view of memory that is gone claims to be empty; only a method call tells the two apart.
    if (value.byteLength === 0 && "at" in value) (value as Uint8Array).at(0);
    return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  }
  // Unlike `instanceof`, the tag also knows the buffers of other realms.
  if (!/^\[object (Shared)?ArrayBuffer]$/.test(Object.prototype.toString.call(value))) return undefined;
  return new Uint8Array(value as ArrayBuffer, 0, (value as ArrayBuffer).byteLength);
}

/** A view of the argument called `name`, with no copy. */
export function toBytes(value: unknown, name: string): Uint8Array {
  if (value instanceof Uint8Array && value.length > 0) return value;
  let bytes: Uint8Array | undefined;
  try {
    bytes = viewOf(value);
  } catch (cause) {
    throw new TypeError(`${name} is detached, or lies outside its resized buffer`, { cause });
  }
  if (!bytes)
    throw new TypeError(`${name} must be a typed array, a DataView or an ArrayBuffer, not ${typeName(value)}`);
  return bytes;
}

/** A view of `output`, which must share no byte with `input`. */
export function toOutput(output: unknown, input: Uint8Array, inputName = "input"): Uint8Array {
  const bytes = toBytes(output, "output");
  const start = Math.max(bytes.byteOffset, input.byteOffset);
  const end = Math.min(bytes.byteOffset + bytes.length, input.byteOffset + input.length);
  if (start < end && bytes.buffer === input.buffer) throw new RangeError(`output overlaps the ${inputName}`);
  return bytes;
}

interface BufferHost {
  Buffer?: { allocUnsafeSlow?(size: number): Uint8Array };
}

/** Below this, clearing an array costs less than the second view that avoiding it takes. */
export const MIN_UNCLEARED_SIZE = 4096;

/** An array that owns its buffer. It may hold anything: the caller must overwrite every byte. */
export function allocateBytes(size: number): Uint8Array {
  try {
    const uncleared = size >= MIN_UNCLEARED_SIZE && (globalThis as BufferHost).Buffer?.allocUnsafeSlow?.(size);
    return uncleared && uncleared.buffer.byteLength === size ? new Uint8Array(uncleared.buffer) : new Uint8Array(size);
  } catch (cause) {
    throw outOfMemory(size, cause);
  }
}

/** Up to this many bytes, a loop is faster than making a view to copy from. */
const MAX_LOOPED_COPY = 32;

/** Copies `source` from `start` to `end` into `target` at `offset`. The two must not overlap. */
export function copyBytes(target: Uint8Array, offset: number, source: Uint8Array, start: number, end: number): void {
  if (end - start <= MAX_LOOPED_COPY) {
    while (start < end) target[offset++] = source[start++];
  } else {
    target.set(end - start === source.length ? source : source.subarray(start, end), offset);
  }
}

/** A copy of part of `source` that owns its buffer. */
export function sliceBytes(source: Uint8Array, start: number, end: number): Uint8Array {
  if (end - start < MIN_UNCLEARED_SIZE) return new Uint8Array(source.subarray(start, end));
  const copy = allocateBytes(end - start);
  copyBytes(copy, 0, source, start, end);
  return copy;
}

/** Reads an unsigned little-endian number. Above 2^53 it is rounded. */
export function readNumber(bytes: Uint8Array, offset: number, size: number): number {
  let value = 0;
  while (size > 0) value = value * 256 + bytes[offset + --size];
  return value;
}

/** Writes an unsigned little-endian number, and returns the offset after it. */
export function writeNumber(bytes: Uint8Array, offset: number, size: number, value: number): number {
  for (const end = offset + size; offset < end; value = Math.floor(value / 256)) bytes[offset++] = value % 256;
  return offset;
}
