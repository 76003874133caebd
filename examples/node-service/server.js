// A service that takes events and lists them, with zstd on the wire in both directions.
// `node examples/node-service/server.js` listens on loopback, on the port in $PORT.
//   echo '[{"type":"click"}]' | zstd | curl --data-binary @- -H 'Content-Encoding: zstd' http://127.0.0.1:8080/events
//   curl -H 'Accept-Encoding: zstd' http://127.0.0.1:8080/events | zstd -dcf

import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { zstdMiddleware } from "zestd/http";

const MAX_EVENTS = 10_000;
let events = [];

function reply(response, status, value) {
  response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(value));
}

async function route(request, response) {
  if (request.url !== "/events") return reply(response, 404, { error: "The only path is /events" });
  if (request.method !== "POST") return reply(response, 200, events);

  // The middleware has decoded the body.
  const batch = await json(request).catch(() => undefined);
  if (response.headersSent) return;
  if (!Array.isArray(batch)) return reply(response, 400, { error: "The body must be a JSON array" });
  events = events.concat(batch).slice(-MAX_EVENTS);
  reply(response, 200, { accepted: batch.length });
}

const zstd = zstdMiddleware({ maxBodySize: 1 << 20 });
const server = createServer((request, response) => zstd(request, response, () => route(request, response)));
server.listen(Number(process.env.PORT ?? 8080), "127.0.0.1", () => {
  console.log(`Listening at http://127.0.0.1:${server.address().port}/events`);
});
