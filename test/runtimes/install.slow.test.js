import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { expectBytes } from "../support/expect.js";
import { libzstdDecompress } from "../support/libzstd.js";
import { importTool, runCommand, runIn, toolPath } from "../support/runtimes.js";
import { pack, ROOT, useEmptyProject, useProject } from "./project.js";
import { CONTENT, expectReport } from "./report.js";

const yarn = (name) => [process.execPath, join(ROOT, "test/runtimes/node_modules", name, "bin/yarn.js")];

async function expectCommandWorks(path) {
  writeFileSync(path("content"), CONTENT);
  await runCommand([path("node_modules/.bin/zestd"), "-q", "content"], { cwd: path() });
  expectBytes(libzstdDecompress(readFileSync(path("content.zst")), CONTENT.length), CONTENT);
}

describe("the tarball", () => {
  const path = useProject();

  test("installs the command", () => expectCommandWorks(path));

  test("brings no other package", () => {
    expect(readdirSync(path("node_modules")).filter((name) => !name.startsWith("."))).toEqual(["zestd"]);
  });

  test("is clean for publint", async () => {
    const { publint } = await importTool("publint");
    const { messages } = await publint({ pack: { tarball: new Uint8Array(readFileSync(path("zestd.tgz"))).buffer } });
    // Each folder of overrides/ is installed as a package of its own, so its "exports" is not ignored.
    const isStandIn = ({ code, args }) =>
      code === "NESTED_PACKAGE_JSON_FIELD_IGNORED" && args.filePath.startsWith("./overrides/");
    expect(messages.filter((message) => !isStandIn(message))).toEqual([]);
  });

  test("is clean for @arethetypeswrong/cli", async () => {
    const command = [toolPath("attw"), "--no-definitely-typed", path("zestd.tgz")];
    expect(await runCommand(command, { cwd: path() })).toContain("No problems found");
  });

  test.each([
    ["ESM and CommonJS in Node", ["use.mts", "use.cts"], { module: "nodenext", lib: ["es2022"], types: ["node"] }],
    ["a bundler for browsers", ["use.mts"], { module: "preserve", lib: ["es2022", "dom"], types: [] }],
  ])("has types that check under %s", async (_, files, options) => {
    const subpaths = options.types.includes("node")
      ? '\nexport * as fs from "zestd/fs";\nexport * as zlib from "zestd/zlib";'
      : "";
    for (const file of files) writeFileSync(path(file), readFileSync(path("types.ts"), "utf8") + subpaths);
    const typeRoots = [join(ROOT, "node_modules/@types")];
    const compilerOptions = {
      ...options,
      typeRoots,
      target: "es2022",
      strict: true,
      noEmit: true,
      skipDefaultLibCheck: true,
    };
    writeFileSync(path("tsconfig.json"), JSON.stringify({ compilerOptions, files }));
    expect(await runIn("node", [join(ROOT, "node_modules/typescript/bin/tsc"), "--project", path()])).toBe("");
  });
});

describe.each([
  ["pnpm", [toolPath("pnpm"), "add", "--offline"], [toolPath("pnpm"), "exec"]],
  ["Yarn 1", [...yarn("yarn"), "add", "--offline", "--cache-folder", "cache"], [...yarn("yarn"), "--silent"]],
  ["Yarn 4", [...yarn("@yarnpkg/cli-dist"), "add"], yarn("@yarnpkg/cli-dist")],
  ["Bun", [toolPath("bun"), "add"], [toolPath("bun"), "run", "--silent"]],
])("the tarball under %s", (_, add, run) => {
  const path = useEmptyProject();

  test("installs the library and the command", async () => {
    await pack(path);
    // Each keeps its cache and its settings in the project.
    const env = { HOME: path("home"), YARN_ENABLE_TELEMETRY: "0", YARN_ENABLE_NETWORK: "0" };
    const options = { cwd: path(), env };
    await runCommand([...add, "./zestd.tgz"], options);
    await runCommand([...run, "node", "server.js"], options);
    expectReport(JSON.parse(readFileSync(path("report.json"))), { hasThreads: true });
    writeFileSync(path("content"), CONTENT);
    await runCommand([...run, "zestd", "-q", "content"], options);
    expectBytes(libzstdDecompress(readFileSync(path("content.zst")), CONTENT.length), CONTENT);
  });
});

describe("a git URL", () => {
  const path = useEmptyProject();

  test("installs a package that builds itself and runs the job", async () => {
    // A repository of the working files, so that the test sees changes that are not yet committed.
    const repository = path("repository");
    const filter = (source) => !["node_modules", ".git", ".wireit", "build", "dist"].includes(basename(source));
    for (const name of readdirSync(ROOT)) cpSync(join(ROOT, name), join(repository, name), { recursive: true, filter });
    const git = (...args) =>
      runCommand(["git", "-c", "user.name=test", "-c", "user.email=", ...args], { cwd: repository });
    await git("init");
    await git("add", "--all");
    await git("commit", "--no-gpg-sign", "--message", "Test");

    const url = `git+${pathToFileURL(repository)}`;
    await runCommand(["npm", "install", "--prefer-offline", "--no-audit", url], { cwd: path() });
    await runIn("node", ["server.js"], { cwd: path() });
    expectReport(JSON.parse(readFileSync(path("report.json"))), { hasThreads: true });
    await expectCommandWorks(path);
  }, 600_000);
});
