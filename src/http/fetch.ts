// Bodies of `Request` and `Response`, and a handler that joins both directions.

import { checkFunction } from "../common/arguments.js";
import { join } from "../common/join.js";
import { createStreamPair } from "../common/web-stream.js";
import { DEFAULT_MAX_ARRAY_SIZE } from "../decompress/options.js";
import { BodyDecoder } from "./body-decoder.js";
import { BodyEncoder } from "./body-encoder.js";
import { encodeResponse } from "./fetch-response.js";
import { checkMessage, copyRequest, copyResponse } from "./messages.js";
import {
  DEFAULT_MAX_REQUEST_SIZE,
  readBodyOptions,
  readRequestOptions,
  readServerOptions,
  type BodyOptions,
  type RequestOptions,
  type ServerOptions,
} from "./options.js";
import { markDecoded, markEncoded, outerCoding, refusalFor } from "./policy.js";

/** The decoded body, or undefined if there is none or its coding is not ours. */
function decodeBody(
  { headers, body }: Pick<Request, "headers" | "body">,
  options: Required<BodyOptions>,
  mayBePlain = false,
): ReadableStream<Uint8Array> | undefined {
  const coding = outerCoding(headers);
  return coding && body?.pipeThrough(createStreamPair(new BodyDecoder(coding, options, mayBePlain)));
}

/** Firefox neither gives nor takes the body of a request as a stream. */
function hidesEncodedBody(request: Request): boolean {
  return request.body === undefined && !["GET", "HEAD"].includes(request.method) && !!outerCoding(request.headers);
}

function decodedHeaders(message: Request | Response, size?: number): Headers {
  const headers = new Headers(message.headers);
  markDecoded(headers, size);
  return headers;
}

/** A request with its body compressed, for a server that is known to accept that. The body is read whole. */
export async function compressRequest(request: Request, options?: RequestOptions): Promise<Request> {
  checkMessage(request, "request");
  const checked = readRequestOptions(options);
  // Not every browser has `request.body`.
  const content = new Uint8Array(await request.clone().arrayBuffer());
  if (content.length === 0) return request;
  const encoder = new BodyEncoder(checked, checked.dictionary);
  const headers = new Headers(request.headers);
  markEncoded(headers, encoder.coding);
  return copyRequest(request, encoder.end(content), headers);
}

/** A request whose `zstd` or `dcz` body is decoded as it is read. Any other request is returned as it is. */
export function decompressRequest(request: Request, options?: BodyOptions): Request {
  checkMessage(request, "request");
  if (hidesEncodedBody(request)) throw new TypeError("This platform cannot stream a request's body: use withZstd");
  const body = decodeBody(request, readBodyOptions(options, DEFAULT_MAX_REQUEST_SIZE));
  return body ? copyRequest(request, body, decodedHeaders(request)) : request;
}

/** The same for a response, whether or not the `fetch` that it came from has decoded it. */
export function decompressResponse(response: Response, options?: BodyOptions): Response {
  checkMessage(response, "response");
  // A `fetch` that decodes a body leaves its Content-Encoding standing. Only a fetched response has a URL.
  const body = decodeBody(response, readBodyOptions(options, DEFAULT_MAX_ARRAY_SIZE), Boolean(response.url));
  if (!body) return response;
  const { url, redirected } = response;
  const decoded = copyResponse(response, body, decodedHeaders(response));
  return Object.defineProperties(decoded, { url: { value: url }, redirected: { value: redirected } });
}

/** Decodes the whole body, so that a handler never starts on one that turns out bad. */
async function decodeWholeRequest(request: Request, options: Required<BodyOptions>): Promise<Request> {
  const body = hidesEncodedBody(request) ? (await request.clone().blob()).stream() : request.body;
  const reader = decodeBody({ headers: request.headers, body }, options)?.getReader();
  if (!reader) return request;
  const pieces = [];
  for (let next = await reader.read(); !next.done; next = await reader.read()) pieces.push(next.value);
  const content = join(pieces);
  return copyRequest(request, content, decodedHeaders(request, content.length));
}

/** Wraps a handler, such as a worker's `fetch`: it gets decoded requests, and its responses are compressed. */
export function withZstd<Rest extends unknown[]>(
  handler: (request: Request, ...rest: Rest) => Response | PromiseLike<Response>,
  options?: ServerOptions,
): (request: Request, ...rest: Rest) => Promise<Response> {
  checkFunction(handler, "handler");
  const checked = readServerOptions(options);
  return async function (this: unknown, request, ...rest) {
    checkMessage(request, "request");
    let decoded: Request;
    try {
      decoded = await decodeWholeRequest(request, checked);
    } catch (error) {
      const refusal = refusalFor(error);
      if (!refusal) throw error;
      return new Response((error as Error).message, refusal);
    }
    const response = await handler.call(this, decoded, ...rest);
    // In Bun, a handler that upgrades to a WebSocket returns nothing.
    return response && encodeResponse(request, response, checked);
  };
}
