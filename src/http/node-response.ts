// Compresses what is written to a node:http response. Every write still reaches the response, perhaps
// with no bytes, so callbacks, errors and backpressure remain Node's own.

import type { OutgoingHttpHeaders, ServerResponse } from "node:http";
import { join } from "../common/join.js";
import { FLUSH_DELAY, type BodyEncoder } from "./body-encoder.js";
import type { ResponseOptions } from "./options.js";
import {
  chooseEncoder,
  isEventStream,
  isWorthCompressing,
  markEncoded,
  type HeaderMap,
  type RequestHead,
} from "./policy.js";

type Method = (this: ServerResponse, ...args: unknown[]) => unknown;
type Methods = Record<"writeHead" | "write" | "end", Method> & { flush?: Method };

function responseHeaders(response: ServerResponse): HeaderMap {
  return {
    get: (name) => response.getHeader(name)?.toString() ?? null,
    set: (name, value) => void response.setHeader(name, value),
    delete: (name) => response.removeHeader(name),
  };
}

/** Sets the headers that were given to `writeHead`: an object, or a list of names and values, flat or in pairs. */
function setHeaders(response: ServerResponse, given: OutgoingHttpHeaders | string[] | string[][]): void {
  const list = Array.isArray(given) ? given : Object.entries(given);
  const flat = (Array.isArray(list[0]) ? list.flat() : list) as string[];
  const seen = new Set<string>();
  for (let index = 0; index < flat.length; index += 2) {
    const [name, value] = flat.slice(index, index + 2);
    const key = String(name).toLowerCase();
    response.setHeader(name, seen.has(key) ? ([response.getHeader(name), value].flat() as string[]) : value);
    seen.add(key);
  }
}

/** The bytes of a chunk, or undefined for what the response will refuse. */
function bytesOf(chunk: unknown, encoding: unknown): Uint8Array | undefined {
  if (typeof chunk === "string") {
    return Buffer.from(chunk, typeof encoding === "string" ? (encoding as BufferEncoding) : undefined);
  }
  return Object.prototype.toString.call(chunk) === "[object Uint8Array]" ? (chunk as Uint8Array) : undefined;
}

export function interceptResponse(request: RequestHead, response: ServerResponse, options: ResponseOptions): void {
  const methods = response as unknown as Methods;
  const { writeHead, write, end, flush } = methods;
  const headers = responseHeaders(response);
  let hasChosen = response.headersSent;
  /** Set while a compressed body is under way. */
  let encoder: BodyEncoder | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;

  function choose(status: number): BodyEncoder | undefined {
    if (hasChosen) return undefined;
    hasChosen = true;
    return chooseEncoder(request, status, headers, options);
  }

  function startStream(status: number): void {
    const chosen = choose(status);
    if (chosen) markEncoded(headers, (encoder = chosen).coding);
  }

  function stop(): void {
    clearTimeout(timer);
    encoder?.dispose();
    encoder = timer = undefined;
  }

  function flushEncoder(): void {
    clearTimeout(timer);
    timer = undefined;
    const output = encoder?.flush();
    if (output?.length) write.call(response, output);
  }

  /** The compressed body, if `content` is all of it and that is worth it. */
  function encodeWhole(content: Uint8Array): Uint8Array | undefined {
    const chosen = choose(response.statusCode);
    if (!chosen || !isWorthCompressing(content.length, options)) return undefined;
    const output = chosen.end(content);
    if (output.length >= content.length) return undefined;
    markEncoded(headers, chosen.coding, output.length);
    return output;
  }

  methods.writeHead = function (status, ...rest) {
    if (this.headersSent) return writeHead.call(this, status, ...rest);
    const message = typeof rest[0] === "string" ? [rest[0]] : [];
    const given = message.length > 0 ? rest[1] : (rest[1] ?? rest[0]);
    if (given) setHeaders(this, given as OutgoingHttpHeaders);
    startStream(Number(status));
    try {
      return writeHead.call(this, status, ...message);
    } catch (error) {
      // An error page may follow, with headers of its own.
      if (encoder) headers.delete("content-encoding");
      stop();
      hasChosen = this.headersSent;
      throw error;
    }
  };

  methods.write = function (...args) {
    if (hasChosen && !encoder) return write.apply(this, args);
    const bytes = bytesOf(args[0], args[1]);
    if (bytes) startStream(this.statusCode);
    if (!bytes || !encoder) return write.apply(this, args);
    let output = encoder.push(bytes);
    if (isEventStream(headers)) output = join([output, encoder.flush()]);
    else timer ??= setTimeout(flushEncoder, FLUSH_DELAY);
    return write.call(this, output, args.find(isFunction));
  };

  methods.end = function (...args) {
    if (hasChosen && !encoder) return end.apply(this, args);
    const bytes = !args[0] || isFunction(args[0]) ? new Uint8Array(0) : bytesOf(args[0], args[1]);
    if (!bytes) return end.apply(this, args);
    const output = encoder ? encoder.end(bytes) : encodeWhole(bytes);
    stop();
    return output ? end.call(this, output, args.find(isFunction)) : end.apply(this, args);
  };

  // The name that other compressing middleware has made customary.
  methods.flush = function () {
    flushEncoder();
    flush?.call(this);
  };
  response.once("close", stop);
}

function isFunction(value: unknown): boolean {
  return typeof value === "function";
}
