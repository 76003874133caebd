import { content } from "./input.js";

export const isContent = (bytes, expected = content) =>
  bytes.length === expected.length && bytes.every((byte, index) => byte === expected[index]);

export const toBase64 = (bytes) => btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));

/** Frames as text, so that a report can be JSON. */
export const encodeFrames = (frames) =>
  Object.fromEntries(Object.entries(frames).map(([name, frame]) => [name, toBase64(frame)]));

export const bodyOf = async (response) => new Uint8Array(await response.arrayBuffer());

export const through = (bytes, transform) => bodyOf(new Response(new Response(bytes).body.pipeThrough(transform)));

export function errorOf(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
}
