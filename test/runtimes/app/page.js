import { reportJob } from "./job.js";

const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
const fromWorker = new Promise((resolve) => {
  worker.onmessage = ({ data }) => resolve(data);
  worker.onerror = ({ message }) => resolve({ error: message ?? "The worker did not load" });
});

globalThis.reports = Promise.all([reportJob(), fromWorker]);
