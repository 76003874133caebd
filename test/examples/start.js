import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";

export const examplePath = (path) => fileURLToPath(new URL(`../../examples/${path}`, import.meta.url));

/** Starts an example's server on a free port, and returns the URL that it prints. */
export async function startExample(path) {
  const env = { ...process.env, PORT: "0" };
  const child = spawn(process.execPath, [examplePath(path)], { env, stdio: ["ignore", "pipe", "inherit"] });
  const exit = once(child, "exit");
  const [output] = await Promise.race([once(child.stdout, "data"), exit]);
  if (child.exitCode !== null) throw new Error(`${path} did not start`);
  return {
    url: /http:\S+/.exec(output)[0],
    async close() {
      child.kill();
      await exit;
    },
  };
}
