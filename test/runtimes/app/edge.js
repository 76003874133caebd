import { withZstd } from "zestd/http";
import { reportJob } from "./job.js";

const echo = withZstd((request) => new Response(request.body, { headers: { "content-type": "text/plain" } }));

export default {
  fetch: async (request) => (request?.method === "POST" ? echo(request) : Response.json(await reportJob())),
};
