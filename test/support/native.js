// Native libzstd 1.5.7, for the slow and long suites. `npm ci --prefix bench` installs it.

import { createRequire } from "node:module";

const require = createRequire(new URL("../../bench/", import.meta.url));

export const native = require("zstd-napi");
export const binding = require("zstd-napi/binding");
