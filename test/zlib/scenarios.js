// Uses of the zlib API whose outcome must be the same for node:zlib and for zestd/zlib. Each takes the module, and
// gives plain data. Compressed bytes differ between the two, so they are described by what libzstd makes of them.

import { createHash } from "node:crypto";
import { Readable, Transform } from "node:stream";
import { buffer } from "node:stream/consumers";
import { inspect, promisify } from "node:util";
import { readFrameHeader } from "zestd";
import { chunks, mixture, text } from "../support/data.js";
import { libzstdCompress, libzstdDecompress } from "../support/libzstd.js";

const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const hex = (digits) => Buffer.from(digits, "hex");

const HELLO = hex("28b52ffd200529000068656c6c6f");
const SKIPPABLE = hex("502a4d1802000000aabb");
const DAMAGED_DICTIONARY = join(hex("37a430ec01000000"), "x".repeat(100));
const prose = text(3000);
const large = mixture(400_000);
const largeFrame = libzstdCompress(large);

function show(bytes) {
  if (bytes.length <= 20) return Buffer.from(bytes).toString("latin1");
  return `${bytes.length} bytes, ${createHash("sha256").update(bytes).digest("hex").slice(0, 12)}`;
}

/** Messages about arguments are our own. Those about data are compared. */
function showError({ name, code, errno, message }) {
  return [name, code, errno, errno && code.startsWith("Z") ? message : undefined].filter(Boolean).join(" ");
}

async function outcome(action) {
  try {
    return (await action()) ?? "nothing";
  } catch (error) {
    return showError(error);
  }
}

async function each(cases, action) {
  const results = {};
  for (const [name, value] of Array.isArray(cases)
    ? cases.map((item) => [inspect(item), item])
    : Object.entries(cases)) {
    results[name] = await outcome(() => action(value));
  }
  return results;
}

function showFrame(frame, dictionary) {
  const { contentSize = null, hasChecksum } = readFrameHeader(frame);
  return [Buffer.isBuffer(frame), contentSize, hasChecksum, show(libzstdDecompress(frame, 1 << 20, dictionary))];
}

/** The outcomes of the sync function, the callback function and the stream. */
async function decodeEveryWay(zlib, input, options) {
  const stream = () =>
    Readable.from(chunks(input, input.length < 100 ? 1 : 9999)).pipe(zlib.createZstdDecompress(options));
  const ways = [
    () => zlib.zstdDecompressSync(input, options),
    () => promisify(zlib.zstdDecompress)(input, options),
    () => buffer(stream()),
  ];
  const results = [];
  for (const way of ways) results.push(await outcome(async () => show(await way())));
  return results;
}

const INPUTS = {
  large: largeFrame,
  "two frames": join(HELLO, largeFrame),
  "skippable frames": join(SKIPPABLE, HELLO, SKIPPABLE, HELLO, SKIPPABLE),
  "only a skippable frame": SKIPPABLE,
  text: join("junkjunk"),
  "one wrong byte": join("j"),
  "garbage after": join(HELLO, "junk", HELLO),
  "zeros after": join(largeFrame, [0, 0, 0, 0, 0]),
  "half a magic number, then garbage": join(HELLO, HELLO.subarray(0, 2), "junk"),
  "a wrong checksum": hex("28b52ffd240001000099e9d850"),
  "an old version": hex("27b52ffd0000000000000000"),
  "an old version after": join(HELLO, hex("27b52ffd0000000000000000")),
  "the reserved bit": hex("28b52ffd2800010000"),
  "a reserved block": hex("28b52ffd2000070000"),
  "a damaged second frame": join(HELLO, hex("28b52ffd2000070000")),
  "a wrong content size": HELLO.with(5, 6),
  "a 128 MiB window": hex("28b52ffd0088010000"),
  "a 256 MiB window": hex("28b52ffd0090010000"),
  "a dictionary ID": hex("28b52ffd210500010000"),
};
const SEQUENCE = join(HELLO, SKIPPABLE, hex("28b52ffd240001000099e9d851"));
const PREFIXES = Object.fromEntries(Array.from(SEQUENCE, (_, size) => [`${size} bytes`, SEQUENCE.subarray(0, size)]));

const ODD_VALUES = [0, 1, 2, 3, 5, 63, 64, -1, 100.5, NaN, Infinity, "5", null, true, {}];
const PARAM_VALUES = [-200_000, -2, -1, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 23, 25, 26, 30, 31, 32, 4096, 4097, 131_072];
const PARAM_KEYS = [
  10, 100, 101, 102, 103, 104, 105, 106, 107, 130, 160, 161, 162, 163, 164, 200, 201, 202, 400, 401, 402,
];

const opens = (create, options) => (create(options).close(), "opens");

/** Runs `script` on a stream, and gives the order of the events, with all the output in one. */
async function trace(stream, script, showOutput = show) {
  const events = [];
  const output = [];
  stream.on("data", (chunk) => output.push(chunk));
  stream.on("end", () => events.push("end")).on("error", (error) => events.push(showError(error)));
  const closed = new Promise((resolve) => stream.on("close", resolve));
  // A write that fails never calls back in Node.
  const call = (method, ...args) => Promise.race([new Promise((resolve) => stream[method](...args, resolve)), closed]);
  const note = (value) => events.push(value);
  await script({ stream, call, note, soFar: () => Buffer.concat(output) });
  await closed;
  const failed = events.some((event) => /Error/.test(event));
  return failed ? events : [...events, showOutput(Buffer.concat(output)), stream.bytesWritten];
}

const END = 2;
const unpack = (bytes) =>
  bytes.length > 0 ? show(libzstdDecompress(join(hex("28b52ffd0000010000"), bytes), 1 << 20)) : "none";
const countFrames = (bytes) => bytes.toString("hex").split("28b52ffd").length - 1;

/** By name: the options and the script. */
const COMPRESS_SCRIPTS = {
  nothing: [{}, ({ stream }) => stream.end()],
  "many writes": [{}, ({ stream }) => Readable.from(chunks(large, 7000)).pipe(stream)],
  "a string in hex": [{}, ({ stream }) => stream.end("6869", "hex")],
  "flush makes everything decodable": [
    {},
    async ({ stream, call, note, soFar }) => {
      await call("write", prose);
      note(soFar().length);
      await call("flush");
      note(unpack(join(soFar(), hex("010000"))));
      stream.end("more");
    },
  ],
  "flush before any write": [{}, ({ stream }) => (stream.flush(), stream.end())],
  "flush that ends frames": [
    {},
    ({ stream }) => (stream.write("a"), stream.flush(END), stream.flush(END), stream.end("b")),
  ],
  "flush that ends the last frame": [{}, ({ stream }) => (stream.write("a"), stream.flush(END), stream.end())],
  "flush of a bad kind": [
    {},
    async ({ stream, note }) => (note(await each([3, -1, "1", null], (kind) => stream.flush(kind))), stream.end()),
  ],
  "flush after the end": [
    {},
    async ({ stream, note }) => {
      stream.end("a");
      for (const round of [1, 2]) note(await new Promise((resolve) => stream.flush(() => resolve(round))));
    },
  ],
  "the flush option": [
    { flush: 1 },
    async ({ stream, call, note, soFar }) => (await call("write", "a"), note(soFar().length), stream.end()),
  ],
  "a frame for each write": [{ flush: END }, ({ stream }) => (stream.write("a"), stream.write(""), stream.end("b"))],
  "a pledge that is kept": [{ pledgedSrcSize: 2 }, ({ stream }) => (stream.write("a"), stream.end("b"))],
  "too little for a pledge": [{ pledgedSrcSize: 3 }, ({ stream }) => stream.end("ab")],
  "too much for a pledge": [{ pledgedSrcSize: 1 }, ({ stream }) => stream.end("ab")],
  "a pledge is for one frame": [
    { pledgedSrcSize: 1 },
    ({ stream }) => (stream.write("a"), stream.flush(END), stream.end("bb")),
  ],
  "reset renews a pledge": [
    { pledgedSrcSize: 1 },
    async ({ stream, call }) => (stream.write("a"), await call("flush", END), stream.reset(), stream.end("bb")),
  ],
  "reset drops what has not gone out": [
    {},
    async ({ stream, call }) => (await call("write", "a"), stream.reset(), stream.end("b")),
  ],
  "reset after a frame": [
    {},
    async ({ stream, call }) => (stream.write("a"), await call("flush", END), stream.reset(), stream.end()),
  ],
  "reset inside a frame": [{}, async ({ stream, call }) => (stream.write("a"), await call("flush"), stream.reset())],
  "reset during a write": [
    {},
    async ({ stream, note }) => (stream.write("a"), note(await each([0], () => stream.reset())), stream.end()),
  ],
  close: [
    {},
    async ({ stream, note }) => {
      const codeOf = (method, ...args) =>
        new Promise((resolve) => stream[method](...args, (error) => resolve(error?.code)));
      note([await codeOf("close"), await codeOf("write", "a"), await codeOf("flush"), await codeOf("close")]);
      note(await outcome(() => stream.reset()));
    },
  ],
  "an aborted signal": [{ signal: AbortSignal.abort() }, () => {}],
};

const WORKERS = { 400: 2 };
const compressing = (zlib, params) =>
  each(COMPRESS_SCRIPTS, ([options, script]) =>
    trace(new zlib.ZstdCompress({ ...options, params }), script, (bytes) => [countFrames(bytes), unpack(bytes)]),
  );

const CUT = HELLO.subarray(0, -1);
const DECOMPRESS_SCRIPTS = {
  "flush inside a frame": [
    {},
    async ({ stream, call, note, soFar }) => (
      stream.write(CUT),
      await call("flush"),
      note(show(soFar())),
      stream.end("o")
    ),
  ],
  "an ending flush inside a frame": [{}, ({ stream }) => (stream.write(CUT), stream.flush(END))],
  "garbage ends the output, and later writes are dropped": [
    {},
    async ({ stream, call }) => (await call("write", join(HELLO, "junk")), await call("write", HELLO), stream.end()),
  ],
  "reset inside a frame": [
    {},
    async ({ stream, call }) => (await call("write", CUT), stream.reset(), stream.end(HELLO)),
  ],
  "reset, and no more": [{}, async ({ stream, call }) => (await call("write", HELLO), stream.reset(), stream.end())],
  "maxOutputLength is not for streams": [{ maxOutputLength: 4 }, ({ stream }) => stream.end(largeFrame)],
  "stream options": [
    { highWaterMark: 0, encoding: "utf8", objectMode: true },
    ({ stream, note }) => {
      note([
        stream instanceof Transform,
        stream.readableHighWaterMark,
        stream.readableEncoding,
        stream.readableObjectMode,
      ]);
      stream.end(largeFrame);
    },
  ],
};

export const SCENARIOS = {
  names: (zlib) =>
    each(
      Object.keys(zlib)
        .filter((name) => /^(create)?zstd/i.test(name))
        .sort(),
      (name) => typeof zlib[name],
    ),
  constants: (zlib) => Object.fromEntries(Object.entries(zlib.constants).filter(([name]) => name.startsWith("ZSTD"))),

  decoding: (zlib) => each(INPUTS, (input) => decodeEveryWay(zlib, input)),
  "decoding with rejectGarbageAfterEnd": (zlib) =>
    each({ ...INPUTS, ...PREFIXES }, (input) => decodeEveryWay(zlib, input, { rejectGarbageAfterEnd: true })),
  "input that is cut short": (zlib) => each(PREFIXES, (input) => decodeEveryWay(zlib, input)),
  "input that may be cut short": (zlib) => each(PREFIXES, (input) => decodeEveryWay(zlib, input, { finishFlush: 1 })),
  "the window limit": (zlib) =>
    each([0, 26, 27, 28], (log) => decodeEveryWay(zlib, INPUTS["a 256 MiB window"], { params: { 100: log } })),
  maxOutputLength: (zlib) =>
    each([1, 399_999, 400_000], async (maxOutputLength) => [
      await decodeEveryWay(zlib, largeFrame, { maxOutputLength }),
      await outcome(() => zlib.zstdCompressSync(large, { maxOutputLength }).length > 0),
      await outcome(async () => (await promisify(zlib.zstdCompress)(large, { maxOutputLength })).length > 0),
    ]),

  "kinds of input": (zlib) =>
    each(
      {
        empty: "",
        string: "héllo",
        large,
        "a view": new Uint16Array([1, 2, 3]).subarray(1),
        DataView: new DataView(new ArrayBuffer(4), 1),
        ArrayBuffer: new ArrayBuffer(2),
        SharedArrayBuffer: new SharedArrayBuffer(2),
        number: 5,
        array: [1],
        null: null,
      },
      async (input) => [
        await outcome(() => showFrame(zlib.zstdCompressSync(input))),
        await outcome(async () => showFrame(await promisify(zlib.zstdCompress)(input))),
      ],
    ),
  callbacks: async (zlib) => [
    await outcome(() => zlib.zstdCompress("a")),
    await outcome(() => zlib.zstdDecompress(HELLO, {})),
    await outcome(() => zlib.zstdCompress("a", { chunkSize: 1 }, () => {})),
    await new Promise((resolve) => {
      let hasReturned = false;
      zlib.zstdDecompress(HELLO, (error, result) => resolve([hasReturned, error, show(result)]));
      hasReturned = true;
    }),
  ],
  "the signal of a callback function": (zlib) =>
    each(
      {
        aborted: () => AbortSignal.abort(),
        "aborted after the call": () => {
          const controller = new AbortController();
          process.nextTick(() => controller.abort());
          return controller.signal;
        },
        "never aborted": () => new AbortController().signal,
        "not a signal": () => ({}),
        null: () => null,
      },
      async (signalOf) => [
        await outcome(async () => show(await promisify(zlib.zstdDecompress)(HELLO, { signal: signalOf() }))),
        await each([{}, WORKERS], async (params) =>
          showFrame(await promisify(zlib.zstdCompress)(prose, { params, signal: signalOf() })),
        ),
      ],
    ),
  info: (zlib) =>
    each(
      {
        sync: () => zlib.zstdDecompressSync(HELLO, { info: true }),
        "sync, with garbage": () => zlib.zstdDecompressSync(join(HELLO, "junk"), { info: true }),
        callback: () => promisify(zlib.zstdDecompress)(join(HELLO, "junk"), { info: true }),
        compress: () => zlib.zstdCompressSync("hello", { info: true }),
      },
      async (action) => {
        const { buffer, engine } = await action();
        return [
          show(buffer),
          engine.bytesWritten,
          engine instanceof zlib.ZstdDecompress,
          engine instanceof zlib.ZstdCompress,
        ];
      },
    ),
  options: (zlib) =>
    each(
      [
        "flush",
        "finishFlush",
        "chunkSize",
        "maxOutputLength",
        "pledgedSrcSize",
        "dictionary",
        "params",
        "rejectGarbageAfterEnd",
        "other",
      ],
      (name) =>
        each(ODD_VALUES, async (value) => [
          await outcome(() => zlib.zstdCompressSync("hello", { [name]: value }).length),
          await outcome(() => show(zlib.zstdDecompressSync(HELLO, { [name]: value }))),
        ]).then((results) => Object.entries(results).join("; ")),
    ),
  "the bounds of params": (zlib) =>
    each(PARAM_KEYS, async (key) => {
      const values = [...PARAM_VALUES, 131_073, 3.5, NaN, true, "3", undefined];
      const results = await each(values, (value) => opens(zlib.createZstdCompress, { params: { [key]: value } }));
      return Object.entries(results).join("; ").replaceAll("Error ERR_ZLIB_INITIALIZATION_FAILED", "no");
    }),
  "the keys of params": (zlib) =>
    each([-1, 0, 99, 100, 108, 402, 403, 100.5, "0100", "level"], async (key) => [
      await outcome(() => opens(zlib.createZstdCompress, { params: { [key]: 9 } })),
      await outcome(() => opens(zlib.createZstdDecompress, { params: { [key]: 9 } })),
    ]),
  "params in the header": (zlib) =>
    each([{ 201: 1 }, { 201: true, 200: 0 }, { 201: -1 }, { 400: 2, 401: 1 << 20, 402: 3 }], (params) =>
      showFrame(zlib.zstdCompressSync(prose, { params })),
    ),
  dictionaries: async (zlib) => {
    const dictionary = prose.buffer;
    const frame = zlib.zstdCompressSync(prose, { dictionary });
    return [
      frame.length < 50,
      showFrame(frame, prose),
      await decodeEveryWay(zlib, libzstdCompress(prose, 3, prose), { dictionary }),
      await decodeEveryWay(zlib, libzstdCompress(prose, 3, prose)),
      await decodeEveryWay(zlib, HELLO, { dictionary: DAMAGED_DICTIONARY }),
      await outcome(() => zlib.zstdCompressSync("a", { dictionary: DAMAGED_DICTIONARY })),
      await trace(zlib.createZstdCompress({ dictionary: DAMAGED_DICTIONARY }), ({ stream }) => stream.end("a")),
    ];
  },

  "compressing streams": (zlib) => compressing(zlib),
  "compressing streams with workers": (zlib) => compressing(zlib, WORKERS),
  "which thread parameters give the same frame": (zlib) => {
    const content = text(700_000);
    const frames = [];
    const SMALL = { 400: 1, 401: 1 << 19 };
    const sets = [
      {},
      { 400: -5, 401: 1 << 19 },
      { 401: 1 << 19, 402: 1 },
      SMALL,
      ...[{ 400: 1000 }, { 401: 1 }, { 401: -7 }, { 402: -3 }].map((params) => ({ ...SMALL, ...params })),
      ...[1, 4].map((overlapLog) => ({ ...SMALL, 402: overlapLog })),
      ...[9, 50].map((overlapLog) => ({ ...SMALL, 101: 19, 402: overlapLog })),
    ];
    return each(sets, (params) => {
      frames.push(show(zlib.zstdCompressSync(content, { params })));
      return frames.indexOf(frames.at(-1));
    });
  },
  "decompressing streams": (zlib) =>
    each(DECOMPRESS_SCRIPTS, ([options, script]) => trace(new zlib.ZstdDecompress(options), script)),
  chunkSize: (zlib) =>
    each([undefined, 64, 100_000], async (chunkSize) => {
      const largest = async (stream, input) => {
        let size = 0;
        await trace(stream, () => stream.on("data", ({ length }) => (size = Math.max(size, length))).end(input));
        return size;
      };
      return [
        (await largest(zlib.createZstdCompress({ chunkSize }), large)) <= (chunkSize ?? 16_384),
        await largest(zlib.createZstdDecompress({ chunkSize }), largeFrame),
      ];
    }),
};
