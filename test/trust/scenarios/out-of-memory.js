// Calls that need more memory than there is, and the calls after them.

import { errorCode } from "./measure.js";
import assert from "node:assert/strict";
import { compress, Compressor, decompress, Decompressor, Dictionary, ZstdCompressionStream } from "zestd";
import { concat, mixture } from "../../support/data.js";
import { pipeAll } from "../../support/drive.js";
import { bomb } from "./forged.js";

const content = mixture(300_000);
const frame = compress(content);

/** Runs each action beside two streams that are under way, and checks that they and later calls are unharmed. */
async function codesOf(actions) {
  const codes = {};
  for (const [name, action] of Object.entries(actions)) {
    const [writer, reader] = [new Compressor(), new Decompressor()];
    const written = writer.push(content.subarray(0, 200_000));
    const read = reader.push(frame.subarray(0, 50_000));
    codes[name] = await errorCode(action);
    globalThis.gc();
    assert.deepEqual(decompress(concat([written, writer.end(content.subarray(200_000))])), content, name);
    assert.deepEqual(concat([read, reader.push(frame.subarray(50_000))]), content, name);
    assert.deepEqual(decompress(compress(content)), content, name);
    writer.dispose();
    reader.dispose();
  }
  return codes;
}

export async function underCap() {
  const compressor = new Compressor({ windowLog: 30 });
  const decompressor = new Decompressor({ maxWindowSize: 2 ** 30 });
  const output = new Uint8Array(1 << 17);
  const codes = await codesOf({
    "an encoder's window": () => compressor.push(content),
    "an encoder's tables": () => new Compressor({ windowLog: 31, level: 22, chainLog: 30, hashLog: 30 }).push(content),
    "a web stream": () => pipeAll(new ZstdCompressionStream({ windowLog: 30 }), [content]),
    "a decoder's window": () => {
      for (let rest = bomb(2 ** 30, { windowLog: 30 }); ;)
        rest = rest.subarray(decompressor.process(rest, output).read);
    },
    "a result of stated size": () => decompress(bomb(2 ** 30, { contentSizeBytes: 4 })),
    "a result of unknown size": () => decompress(bomb(2 ** 30)),
  });
  assert.deepEqual(decompressor.decompress(compressor.compress(content)), content);
  return codes;
}

/** Makes the `count`th request for wasm memory or for a large array fail. Returns whether there was one. */
async function failingRequest(count, action) {
  const hooks = [
    [WebAssembly.Memory.prototype, "grow"],
    [WebAssembly, "Instance"],
    [Buffer, "allocUnsafeSlow"],
  ].map(([owner, name]) => ({ owner, name, original: owner[name] }));
  const failing =
    (perform) =>
    (...parameters) => {
      if (count-- === 0) throw new RangeError("Refused");
      return perform(...parameters);
    };
  for (const { owner, name, original } of hooks) {
    owner[name] = new Proxy(original, {
      apply: failing(Reflect.apply),
      construct: failing((target, values) => new target(...values)),
    });
  }
  try {
    const code = await errorCode(action);
    assert(code === "none" || (code === "out_of_memory" && count < 0), code);
    return count < 0;
  } finally {
    for (const { owner, name, original } of hooks) owner[name] = original;
  }
}

/** Fails each request of a job in turn. The contexts that met the failure then do the job. Returns the failures. */
export async function eachRequestFailing() {
  const dictionary = mixture(50_000, 2);
  const large = { windowLog: 25, level: 1 };
  const jobs = [
    {},
    { dictionary },
    { dictionary: new Dictionary(dictionary), ...large },
    { prefix: dictionary, ...large },
  ];
  let failures = 0;
  for (const options of jobs) {
    for (let count = 0, hasFailed = true; hasFailed; count++) {
      const compressor = new Compressor(options);
      const decompressor = new Decompressor({ dictionary: options.dictionary, prefix: options.prefix });
      const job = () => {
        const streamed = concat([compressor.push(content), compressor.end()]);
        assert.deepEqual(
          concat([decompressor.push(streamed.subarray(0, 9999)), decompressor.push(streamed.subarray(9999))]),
          content,
        );
        decompressor.end();
        assert.deepEqual(decompressor.decompress(compressor.compress(content)), content);
      };
      hasFailed = await failingRequest(count, job);
      failures += Number(hasFailed);
      job();
    }
  }
  return failures;
}
