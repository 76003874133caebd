import { readFile } from "node:fs/promises";
import { join } from "node:path";
import * as zestd from "../../dist/node/index.js";
import { runTasks } from "./tasks.js";

const rows = await runTasks(zestd, (name) => readFile(join(process.argv[2], name)));
console.log(JSON.stringify({ version: `Bun ${process.versions.bun}`, rows }));
