import { reportJob } from "./job.js";

reportJob().then((report) => postMessage(report));
