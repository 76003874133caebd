// The codecs that race in Node, behind one shape. Each keeps its context where its API has one.

import { createRequire } from "node:module";
import * as bokuweb from "@bokuweb/zstd-wasm";
import foxglove from "@foxglove/wasm-zstd";
import * as fzstd from "fzstd";
import * as native from "zstd-napi";
import * as zestd from "../dist/node/index.js";

export const NATIVE = "zstd-napi";
export const ZESTD = "zestd";
export const FOXGLOVE = "@foxglove/wasm-zstd";
export const BOKUWEB = "@bokuweb/zstd-wasm";
export const FZSTD = "fzstd";
export const binding = createRequire(import.meta.url)("zstd-napi/binding");

await Promise.all([bokuweb.init(), foxglove.isLoaded]);
const peerCompressor = bokuweb.createCCtx();
const peerDecompressor = bokuweb.createDCtx();

/** `parameters` have zstd-napi's names. */
export function nativeCompressor(parameters, dictionary) {
  const compressor = new native.Compressor();
  compressor.setParameters(parameters);
  if (dictionary) compressor.loadDictionary(dictionary);
  return (content) => compressor.compress(content);
}

/** Functions from content to a frame, by name. Those that cannot take a dictionary are left out if there is one. */
export function compressors(level, dictionary) {
  const compressor = new zestd.Compressor({ level, dictionary: dictionary && new zestd.Dictionary(dictionary) });
  return {
    [NATIVE]: nativeCompressor({ compressionLevel: level }, dictionary),
    [ZESTD]: (content) => compressor.compress(content),
    ...(dictionary
      ? { [BOKUWEB]: (content) => bokuweb.compressUsingDict(peerCompressor, content, dictionary, level) }
      : {
          [FOXGLOVE]: (content) => foxglove.compress(content, level),
          [BOKUWEB]: (content) => bokuweb.compress(content, level),
        }),
  };
}

/** Functions from a frame and its content's size to the content, by name. */
export function decompressors(dictionary) {
  const reference = new native.Decompressor();
  if (dictionary) reference.loadDictionary(dictionary);
  const decompressor = new zestd.Decompressor({ dictionary: dictionary && new zestd.Dictionary(dictionary) });
  return {
    [NATIVE]: (frame) => reference.decompress(frame),
    [ZESTD]: (frame) => decompressor.decompress(frame),
    ...(dictionary
      ? { [BOKUWEB]: (frame) => bokuweb.decompressUsingDict(peerDecompressor, frame, dictionary) }
      : {
          [FOXGLOVE]: (frame, size) => foxglove.decompress(frame, size),
          [BOKUWEB]: (frame) => bokuweb.decompress(frame),
          [FZSTD]: (frame) => fzstd.decompress(frame),
        }),
  };
}

export function withoutPeers(codecs) {
  return { [NATIVE]: codecs[NATIVE], [ZESTD]: codecs[ZESTD] };
}
