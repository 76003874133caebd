// The races of bench/engines.js, which run inside the engine.

import * as bokuweb from "@bokuweb/zstd-wasm";
import foxglove from "@foxglove/wasm-zstd";
import * as fzstd from "fzstd";
import { race } from "../race.js";

const SLOW_LEVEL = 19;
/** At the slow level, only this much of each slice is compressed. */
const SLOW_SLICE_SIZE = 1 << 18;

const totalSize = (pieces) => pieces.reduce((sum, { length }) => sum + length, 0);

function speedOver(contents) {
  return ({ seconds }) => ({ speed: totalSize(contents) / seconds / 1e6 });
}

function checkEqual(actual, expected, name) {
  const isEqual = (piece, index) =>
    piece.length === actual[index].length && piece.every((byte, at) => byte === actual[index][at]);
  if (!expected.every(isEqual)) throw new Error(`${name} gave a wrong result`);
}

async function loadPieces(read, name) {
  const bytes = await read(name);
  const sizes = JSON.parse(new TextDecoder().decode(await read(`${name}.json`)));
  let offset = 0;
  return sizes.map((size) => bytes.subarray(offset, (offset += size)));
}

/** Races `codecs`, each a function of an input and its index, over all of `inputs`. */
async function raceOver(codecs, inputs, verify, describe) {
  const contenders = Object.entries(codecs).map(([name, run]) => [name, () => inputs.map(run)]);
  const results = await race(Object.fromEntries(contenders), { verify, seconds: 1 });
  return Object.fromEntries(Object.entries(results).map(([name, result]) => [name, describe(result)]));
}

function raceDecoders(zestd, contents) {
  const frames = contents.map((content) => bokuweb.compress(content, 3));
  const codecs = {
    zestd: (frame) => zestd.decompress(frame),
    "@foxglove/wasm-zstd": (frame, index) => foxglove.decompress(frame, contents[index].length),
    "@bokuweb/zstd-wasm": (frame) => bokuweb.decompress(frame),
    fzstd: (frame) => fzstd.decompress(frame),
  };
  const verify = (outputs, name) => checkEqual(outputs, contents, name);
  return raceOver(codecs, frames, verify, speedOver(contents));
}

/** In a browser, the fresh memory of a result can cost more than decoding. The wasm peers cannot do without it. */
function timeDecodingInto(zestd, contents) {
  const frames = contents.map((content) => bokuweb.compress(content, 3));
  const outputs = contents.map(({ length }) => new Uint8Array(length));
  const codecs = { zestd: (frame, index) => zestd.decompressInto(frame, outputs[index]) };
  return raceOver(codecs, frames, (_, name) => checkEqual(outputs, contents, name), speedOver(contents));
}

function raceEncoders(zestd, contents, level) {
  const codecs = {
    zestd: (content) => zestd.compress(content, { level }),
    "@foxglove/wasm-zstd": (content) => foxglove.compress(content, level),
    "@bokuweb/zstd-wasm": (content) => bokuweb.compress(content, level),
  };
  const decode = (frames) => frames.map((frame) => bokuweb.decompress(frame));
  const verify = (frames, name) => checkEqual(decode(frames), contents, name);
  const size = totalSize(contents);
  return raceOver(codecs, contents, verify, ({ seconds, value }) => ({
    speed: size / seconds / 1e6,
    ratio: size / totalSize(value),
  }));
}

/** `read` gives the bytes of a file that bench/engines.js wrote. */
export async function runTasks(zestd, read) {
  await Promise.all([bokuweb.init(), foxglove.isLoaded]);
  const slices = await loadPieces(read, "slices");
  const records = await loadPieces(read, "records");

  const rows = [{ task: "decode", results: await raceDecoders(zestd, slices) }];
  rows.push({ task: "decode into a reused array", results: await timeDecodingInto(zestd, slices) });
  for (const level of [1, 3, 9, SLOW_LEVEL]) {
    const contents = level === SLOW_LEVEL ? slices.map((slice) => slice.subarray(0, SLOW_SLICE_SIZE)) : slices;
    rows.push({ task: `level ${level}`, results: await raceEncoders(zestd, contents, level) });
  }
  rows.push({ task: "records, decode", results: await raceDecoders(zestd, records) });
  rows.push({ task: "records, level 3", results: await raceEncoders(zestd, records, 3) });
  return rows;
}
