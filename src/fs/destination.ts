// Where a splice writes. A path gets its new content whole or not at all.

import { randomUUID } from "node:crypto";
import { constants, type BigIntStats, type PathLike } from "node:fs";
import { access, open, realpath, rename, rm, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { Channel, isPath, type FileSource } from "./channel.js";

const PERMISSION_BITS = 0o777n;

/** Lends `use` a channel to `file`, and closes it afterwards if it was opened here. */
export async function withChannel<T>(
  file: FileSource,
  flags: string,
  name: string,
  use: (channel: Channel) => Promise<T>,
): Promise<T> {
  const channel = await Channel.open(file, flags, name);
  try {
    return await use(channel);
  } finally {
    if (isPath(file)) await channel.close();
  }
}

async function statIfPresent(path: PathLike): Promise<BigIntStats | undefined> {
  try {
    return await stat(path, { bigint: true });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
    throw error;
  }
}

function checkDistinct(source: BigIntStats, destination: BigIntStats | undefined): void {
  if (source.isFile() && source.dev === destination?.dev && source.ino === destination.ino)
    throw new RangeError("source and destination are the same file");
}

/** Writes a new file beside `path`, and puts it in that place only if `use` succeeds. */
async function replace<T>(path: string, mode: number, use: (channel: Channel) => Promise<T>): Promise<T> {
  const temporary = join(dirname(path), `.zestd-${randomUUID()}`);
  const channel = new Channel(await open(temporary, "wx", mode));
  try {
    const result = await use(channel).finally(() => channel.close());
    await rename(temporary, path);
    return result;
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  }
}

export async function withDestination<T>(
  destination: FileSource,
  source: BigIntStats,
  use: (channel: Channel) => Promise<T>,
): Promise<T> {
  if (isPath(destination)) {
    const existing = await statIfPresent(destination);
    checkDistinct(source, existing);
    if (existing?.isFile()) {
      // Renaming would get around a file's being read-only.
      await access(destination, constants.W_OK);
      return replace(await realpath(destination), Number(existing.mode & PERMISSION_BITS), use);
    }
    if (!existing) {
      // A copy of a private file stays private.
      const mode = source.isFile() ? Number(source.mode & PERMISSION_BITS) | 0o600 : 0o666;
      return replace(destination instanceof URL ? fileURLToPath(destination) : destination.toString(), mode, use);
    }
  }
  return withChannel(destination, "w", "destination", async (channel) => {
    checkDistinct(source, await channel.stat());
    return use(channel);
  });
}
