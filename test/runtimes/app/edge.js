import { reportJob } from "./job.js";

export default {
  fetch: async () => Response.json(await reportJob()),
};
