// Makes a fresh clone usable: installs the dependencies if they are missing, and builds.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

if (existsSync("node_modules/.package-lock.json")) {
  await import("./build.mjs");
} else {
  // With Node's own headers at hand, node-gyp compiles SQLite without downloading them.
  const prefix = dirname(dirname(process.execPath));
  const headers = existsSync(join(prefix, "include/node/node.h")) ? { npm_config_nodedir: prefix } : {};
  const [program, ...npm] = process.env.npm_execpath ? [process.execPath, process.env.npm_execpath] : ["npm"];
  const { status } = spawnSync(program, [...npm, "ci", "--include=dev"], {
    stdio: "inherit",
    env: { ...headers, ...process.env },
  });
  if (status !== 0) process.exit(status ?? 1);
}
