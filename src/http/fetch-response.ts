// Compresses a `Response`. A body that is all there goes as one frame with its length; any other as a stream.

import { join } from "../common/join.js";
import type { BodyEncoder } from "./body-encoder.js";
import { checkMessage, copyResponse } from "./messages.js";
import { readResponseOptions, type ResponseOptions } from "./options.js";
import { PatientReader } from "./patient-reader.js";
import { chooseEncoder, isEventStream, isWorthCompressing, markEncoded, type RequestHead } from "./policy.js";

/** Up to this much of a body is gathered, in the hope of seeing its end. */
const MAX_GATHERED_SIZE = 1 << 20;

/** The start of the body, as far as it is ready. */
async function gather(source: PatientReader): Promise<{ bytes: Uint8Array; isWhole: boolean }> {
  const chunks: Uint8Array[] = [];
  source.startWaiting();
  // A body from memory may be one chunk of any size.
  for (let size = 0; size <= MAX_GATHERED_SIZE || chunks.length < 2;) {
    const next = await source.next();
    if (typeof next === "string") return { bytes: join(chunks), isWhole: next === "end" };
    chunks.push(next);
    size += next.length;
  }
  return { bytes: join(chunks), isWhole: false };
}

/** `opening` is what was gathered. An event stream has none, and is flushed after each chunk. */
function encodeStream(source: PatientReader, encoder: BodyEncoder, opening?: Uint8Array): ReadableStream<Uint8Array> {
  const flushesEachChunk = !opening;
  let isOver = false;

  function encode(chunk: Uint8Array, flushes: boolean): Uint8Array {
    if (flushes) return join([encoder.push(chunk), encoder.flush()]);
    source.startWaiting();
    return encoder.push(chunk);
  }

  async function nextOutput(): Promise<Uint8Array | undefined> {
    const first = opening;
    opening = undefined;
    if (first) return encode(first, true);
    const next = await source.next();
    if (isOver) return undefined;
    if (next === "waited") return encoder.flush();
    if (next !== "end") return encode(next, flushesEachChunk);
    isOver = true;
    return encoder.end();
  }

  function cancel(reason: unknown): Promise<void> {
    isOver = true;
    encoder.dispose();
    return source.cancel(reason);
  }

  return new ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        try {
          let output = await nextOutput();
          while (output?.length === 0) output = await nextOutput();
          if (!output) return;
          controller.enqueue(output);
          if (isOver) controller.close();
        } catch (error) {
          await cancel(error);
          throw error;
        }
      },
      cancel,
    },
    { highWaterMark: 0 },
  );
}

/** Cloudflare replaces the Accept-Encoding that a worker sees, and keeps the client's own elsewhere. */
function headOf(request: Request): RequestHead {
  const original = (request as { cf?: { clientAcceptEncoding?: string } }).cf?.clientAcceptEncoding;
  const get = (name: string): string | null =>
    name === "accept-encoding" && original !== undefined ? original : request.headers.get(name);
  return { method: request.method, headers: { get } };
}

/** `compressResponse`, with options that are already checked. */
export async function encodeResponse(
  request: Request,
  response: Response,
  options: ResponseOptions,
): Promise<Response> {
  const headers = new Headers(response.headers);
  const encoder = chooseEncoder(headOf(request), response.status, headers, options);
  if (!encoder || !response.body) {
    const isUnchanged = ["vary", "etag"].every((name) => headers.get(name) === response.headers.get(name));
    return isUnchanged ? response : copyResponse(response, response.body, headers);
  }

  const source = new PatientReader(response.body);
  const opening = isEventStream(headers)
    ? undefined
    : await gather(source).catch(async (error: unknown) => {
        await source.cancel(error);
        throw error;
      });
  if (!opening?.isWhole) {
    markEncoded(headers, encoder.coding);
    return copyResponse(response, encodeStream(source, encoder, opening?.bytes), headers);
  }
  const { bytes } = opening;
  const encoded = isWorthCompressing(bytes.length, options) ? encoder.end(bytes) : bytes;
  if (encoded.length >= bytes.length) return copyResponse(response, bytes, headers);
  markEncoded(headers, encoder.coding, encoded.length);
  return copyResponse(response, encoded, headers);
}

/** The response to send in place of `response`: compressed if `request` accepts that and it is worth it. */
export async function compressResponse(
  request: Request,
  response: Response,
  options?: ResponseOptions,
): Promise<Response> {
  checkMessage(request, "request");
  checkMessage(response, "response");
  return encodeResponse(request, response, readResponseOptions(options));
}
