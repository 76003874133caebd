// Gives the codec the content and its frame as every kind of view, from an iframe and on shared memory.

import { compress, decompress, decompressInto } from "zestd";
import { encodeFrames, isContent } from "./helpers.js";
import { content, frame } from "./input.js";

const MARGIN = 8;

function padded(BufferClass, bytes) {
  const buffer = new BufferClass(MARGIN + bytes.length + MARGIN);
  new Uint8Array(buffer).fill(0xff).set(bytes, MARGIN);
  return [buffer, MARGIN, bytes.length];
}

export function runRealmJob() {
  const other = document.body.appendChild(document.createElement("iframe")).contentWindow;
  const kinds = {
    foreignArray: (bytes) => new other.Uint8Array(...padded(other.ArrayBuffer, bytes)),
    foreignDataView: (bytes) => new other.DataView(...padded(other.ArrayBuffer, bytes)),
    foreignBuffer: (bytes) => new other.Uint8Array(bytes).buffer,
    sharedArray: (bytes) => new Uint8Array(...padded(SharedArrayBuffer, bytes)),
    foreignSharedBuffer: (bytes) => padded(other.SharedArrayBuffer, bytes)[0].slice(MARGIN, -MARGIN),
  };
  const frames = {};
  const matches = {};
  for (const [kind, wrap] of Object.entries(kinds)) {
    frames[kind] = compress(wrap(content));
    matches[kind] = isContent(decompress(wrap(frame)));
    const output = wrap(new Uint8Array(content.length));
    decompressInto(frame, output);
    const written = new Uint8Array(output.buffer ?? output, output.byteOffset, output.byteLength);
    matches[`${kind} as output`] = isContent(written);
  }
  return { frames: encodeFrames(frames), matches };
}
