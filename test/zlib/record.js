// Prints the outcomes of all scenarios for a module, as JSON. With the newest Node, this renews the record:
//
//   node test/zlib/record.js node:zlib > test/zlib/node-outcomes.json && npm run format

import { SCENARIOS } from "./scenarios.js";

const { default: zlib } = await import(process.argv[2]);
const outcomes = {};
for (const [name, scenario] of Object.entries(SCENARIOS)) outcomes[name] = await scenario(zlib);
console.log(JSON.stringify(outcomes));
