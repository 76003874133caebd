// Replaces the body of a node:http request by its content, so that any later reader finds it as if it was sent so.

import type { IncomingMessage } from "node:http";
import { join } from "../common/join.js";
import { BodyDecoder, type Coding } from "./body-decoder.js";
import type { BodyOptions } from "./options.js";
import { markDecoded, outerCoding, type HeaderMap } from "./policy.js";

export function requestHeaders({ headers }: IncomingMessage): HeaderMap {
  return {
    get: (name) => headers[name]?.toString() ?? null,
    set: (name, value) => void (headers[name] = value),
    delete: (name) => void delete headers[name],
  };
}

/** Whether the last of the body is in the request's buffer. With HTTP/2, only the stream under it knows. */
function hasArrived(request: IncomingMessage & { stream?: { readableEnded: boolean } }): boolean {
  return request.httpVersionMajor === 2 ? request.stream!.readableEnded : request.complete;
}

/** The coding of a body that is ours to decode and is still unread. */
export function unreadCoding(request: IncomingMessage): Coding | undefined {
  const { "content-length": length, "transfer-encoding": transferCoding } = request.headers;
  const { stream } = request as { stream?: { endAfterHeaders: boolean } };
  const hasBody = request.httpVersionMajor === 2 ? !stream!.endAfterHeaders : transferCoding || Number(length) > 0;
  return hasBody && request.readable && !request.readableDidRead ? outerCoding(requestHeaders(request)) : undefined;
}

/** Resolves to false if the client left first. After a failure, the rest of the body is read and dropped. */
export async function decodeRequest(
  request: IncomingMessage,
  coding: Coding,
  options: Required<BodyOptions>,
): Promise<boolean> {
  const decoder = new BodyDecoder(coding, options);
  const pieces: Uint8Array[] = [];
  let wake!: () => void;
  const onEvent = (): void => wake();
  const events = ["readable", "end", "close"];
  for (const event of events) request.on(event, onEvent);
  try {
    do {
      await new Promise<void>((resolve) => (wake = resolve));
      // Asking for exactly what is there keeps the stream from ending, after which nothing could be put back.
      while (request.readableLength > 0) {
        for (const piece of decoder.transform(request.read(request.readableLength))) pieces.push(piece);
      }
      if (request.destroyed && !hasArrived(request)) return false;
    } while (!hasArrived(request));
    decoder.finish();
  } catch (error) {
    request.on("data", () => {});
    throw error;
  } finally {
    decoder.dispose();
    for (const event of events) request.removeListener(event, onEvent);
  }

  const content = join(pieces);
  if (content.length > 0) request.unshift(content);
  markDecoded(requestHeaders(request), content.length);
  // The stream takes a tick to notice that its listeners are gone.
  await new Promise((resolve) => process.nextTick(resolve));
  return true;
}
