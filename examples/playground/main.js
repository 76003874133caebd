import { isFrame } from "../../dist/web/index.js";
import { drawChart, pointsTable } from "./chart.js";
import { formatNumber, formatSize } from "./format.js";
import { sampleFile } from "./sample.js";
import { frameView } from "./structure-view.js";
import { runTask } from "./tasks.js";

const byId = (id) => document.getElementById(id);

let file;
let isCompressed = false;
let points;
/** Aborts what is running. One thing runs at a time, or it would spoil the other's timing. */
let controller;

/** Runs `action` in place of whatever is running. It is given a function that runs a worker's task. */
async function perform(status, action) {
  controller?.abort();
  const { signal } = (controller = new AbortController());
  byId("status").textContent = status;
  byId("error").textContent = "";
  byId("progress").value = 0;
  byId("running").hidden = false;
  try {
    await action((message) => runTask(message, signal, (progress) => (byId("progress").value = progress)));
  } catch (error) {
    if (signal !== controller.signal) return;
    byId("status").textContent = signal.aborted ? "Cancelled." : "";
    byId("error").textContent = signal.aborted ? "" : error.message;
  }
  if (signal !== controller.signal) return;
  // Focus would be lost with the hidden button.
  if (document.activeElement === byId("cancel")) byId(isCompressed ? "decompress" : "compress").focus();
  byId("running").hidden = true;
}

function withdrawDownload() {
  URL.revokeObjectURL(byId("download").href);
  byId("download").hidden = true;
}

function offerDownload(blob, name) {
  const properties = {
    href: URL.createObjectURL(blob),
    download: name,
    textContent: `Download ${name}`,
    hidden: false,
  };
  Object.assign(byId("download"), properties);
}

async function showStructure(run, blob, name) {
  const { frames, remark } = await run({ task: "inspect", file: blob });
  byId("structure-note").textContent =
    `Inside ${name}. A bar is as high as its block is large. ${remark ? `${remark}.` : ""}`;
  byId("frames").replaceChildren(...frames.map(frameView));
  byId("structure").hidden = false;
}

function showOutcome(verb, { blob, seconds }, contentSize, frameSize) {
  const sizes = `${formatSize(file.size)} to ${formatSize(blob.size)}`;
  const ratio = formatNumber(contentSize / frameSize);
  byId("status").textContent = `${verb} ${sizes} in ${formatNumber(seconds)} s, a ratio of ${ratio}.`;
}

function choose(chosen) {
  if (!chosen) return;
  file = chosen;
  points = undefined;
  withdrawDownload();
  byId("comparison").hidden = byId("structure").hidden = byId("controls").disabled = true;
  byId("chosen").textContent = `${file.name} (${formatSize(file.size)})`;
  perform("Reading…", async (run) => {
    const start = await chosen.slice(0, 4).arrayBuffer();
    if (chosen !== file) return;
    isCompressed = isFrame(start);
    byId("compress").classList.toggle("primary", !isCompressed);
    byId("decompress").classList.toggle("primary", isCompressed);
    byId("controls").disabled = false;
    if (isCompressed) await showStructure(run, file, file.name);
    byId("status").textContent = isCompressed ? "This is a zstd file, ready to decompress." : "Ready to compress.";
  });
}

async function compress(run) {
  withdrawDownload();
  const options = { level: byId("level").valueAsNumber, checksum: byId("checksum").checked };
  const result = await run({ task: "compress", file, options });
  const name = `${file.name}.zst`;
  await showStructure(run, result.blob, name);
  showOutcome("Compressed", result, file.size, result.blob.size);
  offerDownload(result.blob, name);
}

async function decompress(run) {
  withdrawDownload();
  const result = await run({ task: "decompress", file });
  const name = file.name.replace(/(.)\.zstd?$/i, "$1").replace(/\.tzst$/i, ".tar");
  showOutcome("Decompressed", result, result.blob.size, file.size);
  offerDownload(result.blob, name === file.name ? `${name}.out` : name);
}

function redrawChart() {
  if (points) byId("chart").replaceChildren(drawChart(points, byId("chart").clientWidth));
}

async function compare(run) {
  const result = await run({ task: "compare", file, isCompressed });
  points = result.points;
  byId("comparison-note").textContent =
    `Measured here, on ${formatSize(result.size)} from the start of the content, beside this browser's gzip. ` +
    "Up is smaller, and right is faster.";
  byId("points").replaceChildren(pointsTable(points));
  byId("comparison").hidden = false;
  byId("status").textContent = "The comparison is below.";
  redrawChart();
}

byId("choose").onclick = () => byId("file").click();
byId("file").onchange = ({ target }) => {
  choose(target.files[0]);
  // The same file may be chosen again.
  target.value = "";
};
byId("sample").onclick = () => choose(sampleFile());
byId("level").oninput = ({ target }) => (byId("level-value").textContent = target.value);
byId("compress").onclick = () => perform("Compressing…", compress);
byId("decompress").onclick = () => perform("Decompressing…", decompress);
byId("compare").onclick = () => perform("Measuring…", compare);
byId("cancel").onclick = () => controller.abort();
addEventListener("resize", redrawChart);

for (const type of ["dragover", "dragleave", "drop"]) {
  addEventListener(type, (event) => {
    event.preventDefault();
    document.body.classList.toggle("dragging", type === "dragover");
    if (type === "drop") choose(event.dataTransfer.files[0]);
  });
}
