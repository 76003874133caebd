// The sync and callback functions.

import { Writable } from "node:stream";
import type { Bytes } from "../common/bytes.js";
import { ZstdError } from "../common/errors.js";
import { join } from "../common/join.js";
import { compress } from "../compress/compress.js";
import { decompress } from "../decompress/decompress.js";
import { compressJobsSync } from "../parallel/sync.js";
import { DecompressEngine, dictionaryLoadError, type Engine, type Piece } from "./engines.js";
import { toNodeError, tooLargeError, typeError } from "./errors.js";
import {
  compressSettings,
  decompressSettings,
  readBytes,
  type CompressorSettings,
  type Settings,
  type ZstdOptions,
} from "./options.js";
import { Pump } from "./pump.js";
import { ZstdCompress, ZstdDecompress, type ZstdStream } from "./streams.js";
import { compressEngineFor } from "./worker-engine.js";

type Input = Bytes | string;
type WithInfo = ZstdOptions & { info: true };
type Info<Stream> = { buffer: Buffer; engine: Stream };
type Callback<Result> = (error: Error | null, result: Result) => void;

export interface SyncFunction<Stream> {
  (buffer: Input, options: WithInfo): Info<Stream>;
  (buffer: Input, options?: ZstdOptions): Buffer;
}

export interface CallbackFunction<Stream> {
  (buffer: Input, options: WithInfo, callback: Callback<Info<Stream>>): void;
  (buffer: Input, callback: Callback<Buffer>): void;
  (buffer: Input, options: ZstdOptions | undefined, callback: Callback<Buffer>): void;
  /** A type only, from which `util.promisify` takes its own. */
  __promisify__(buffer: Input, options?: ZstdOptions): Promise<Buffer>;
}

interface Direction {
  readonly Stream: new (options?: ZstdOptions) => ZstdStream;
  /** An engine that will get `input` and nothing else. */
  engineFor(input: Uint8Array, options: ZstdOptions | undefined): Engine;
  /** The result of one call to the codec, which is quickest. Undefined where it takes an engine to act as Node does. */
  atOnce(input: Uint8Array, options: ZstdOptions | undefined): Uint8Array | undefined;
}

/** The settings for a frame whose content is `input`. */
function sizedSettings(input: Uint8Array, options: ZstdOptions | undefined): CompressorSettings {
  const settings = compressSettings(options);
  if (settings.finishFlush === "end") settings.codec.pledgedSize ??= input.length;
  return settings;
}

const COMPRESS: Direction = {
  Stream: ZstdCompress,
  engineFor: (input, options) => compressEngineFor(sizedSettings(input, options)),
  atOnce(input, options) {
    const settings = sizedSettings(input, options);
    const { codec, jobs, finishFlush } = settings;
    if (!jobs && finishFlush !== "end") return undefined;
    const output = jobs
      ? join(Array.from(compressJobsSync(input, codec, jobs, finishFlush), (piece) => piece.slice()))
      : compress(input, codec);
    checkLength(output.length, settings);
    return output;
  },
};

const DECOMPRESS: Direction = {
  Stream: ZstdDecompress,
  engineFor: (_, options) => new DecompressEngine(decompressSettings(options)),
  atOnce(input, options) {
    const { codec, finishFlush, maxOutputLength } = decompressSettings(options);
    if (finishFlush !== "end") return undefined;
    try {
      return decompress(input, { ...codec, maxOutputSize: maxOutputLength });
    } catch (error) {
      const code = error instanceof ZstdError ? error.code : "";
      if (code === "output_too_large") throw tooLargeError(maxOutputLength);
      // Each of these may be garbage after the last frame.
      if (["trailing_data", "unsupported_version", "truncated"].includes(code)) return undefined;
      throw dictionaryLoadError(error);
    }
  },
};

function checkLength(length: number, { maxOutputLength }: Settings): void {
  if (length > maxOutputLength) throw tooLargeError(maxOutputLength);
}

function readInput(buffer: unknown): Uint8Array {
  return typeof buffer === "string" ? Buffer.from(buffer) : readBytes(buffer, "buffer", "a string or binary data");
}

/** All the output for `input`, within `maxOutputLength`. */
function* runToEnd(engine: Engine, input: Uint8Array): Generator<Piece> {
  let length = 0;
  for (const piece of engine.run(input, engine.settings.finishFlush)) {
    if (!(piece instanceof Promise)) checkLength((length += piece.length), engine.settings);
    yield piece;
  }
}

/** Only an engine with workers has to be waited for, and `atOnce` stands in for that. */
function collect(engine: Engine, input: Uint8Array): Buffer {
  const pieces: Buffer[] = [];
  try {
    for (const piece of runToEnd(engine, input) as Generator<Buffer>) if (piece.length > 0) pieces.push(piece);
  } finally {
    engine.dispose();
  }
  return Buffer.concat(pieces);
}

function resultOf(direction: Direction, buffer: Buffer, consumed: number, options: ZstdOptions | undefined): unknown {
  if (!options?.info) return buffer;
  const engine = new direction.Stream();
  engine.bytesWritten = consumed;
  engine.close();
  return { buffer, engine };
}

/** A stream that does nothing but fail as Node's own would, when `options.signal` aborts. Destroy it to stop watching. */
function watchSignal(options: ZstdOptions | undefined, onAbort: () => void): Writable | undefined {
  return options?.signal ? new Writable({ signal: options.signal }).on("error", onAbort) : undefined;
}

function runSync(direction: Direction, buffer: Input, options: ZstdOptions | undefined): unknown {
  const input = readInput(buffer);
  try {
    const output = direction.atOnce(input, options);
    if (output) return resultOf(direction, Buffer.from(output.buffer), input.length, options);
    const engine = direction.engineFor(input, options);
    return resultOf(direction, collect(engine, input), engine.consumed, options);
  } catch (error) {
    throw toNodeError(error);
  }
}

function runAsync(direction: Direction, buffer: Input, second: unknown, third: unknown): void {
  const [options, callback] = (typeof second === "function" ? [undefined, second] : [second, third]) as [
    ZstdOptions | undefined,
    (error: Error | null, result?: unknown) => void,
  ];
  if (typeof callback !== "function") throw typeError("callback", "a function", callback);
  // As in Node, and unlike in the sync functions, no input is empty input.
  const input = readInput(buffer ?? "");
  const engine = direction.engineFor(input, options);
  const pieces: Buffer[] = [];
  const pump = new Pump();
  const watcher = watchSignal(options, () => pump.cancel());
  pump.start({
    input,
    pieces: runToEnd(engine, input),
    take: (piece) => pieces.push(piece) > 0,
    done(error = watcher?.errored ?? undefined) {
      watcher?.destroy();
      engine.dispose();
      if (error) callback(error);
      else callback(null, resultOf(direction, Buffer.concat(pieces), engine.consumed, options));
    },
  });
}

export const zstdCompressSync = ((buffer, options) => runSync(COMPRESS, buffer, options)) as SyncFunction<ZstdCompress>;

export const zstdDecompressSync = ((buffer, options) =>
  runSync(DECOMPRESS, buffer, options)) as SyncFunction<ZstdDecompress>;

export const zstdCompress = ((buffer: Input, options: unknown, callback?: unknown) =>
  runAsync(COMPRESS, buffer, options, callback)) as CallbackFunction<ZstdCompress>;

export const zstdDecompress = ((buffer: Input, options: unknown, callback?: unknown) =>
  runAsync(DECOMPRESS, buffer, options, callback)) as CallbackFunction<ZstdDecompress>;
