// Writes schema/ from the zod declarations of the methods. With --check it writes nothing, and fails if that is out of date.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import * as z from "zod";
import { importSource } from "./bundle-options.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const { methods } = await importSource("src/protocol/methods.ts");

/** As input, a result allows more fields, which a later release may add. */
function jsonSchema(schema) {
  const override = ({ jsonSchema: each }) => {
    for (const bound of ["minimum", "maximum"])
      if (Math.abs(each[bound]) === Number.MAX_SAFE_INTEGER) delete each[bound];
  };
  return z.toJSONSchema(schema, { io: "input", override });
}

const wanted = new Map(
  Object.entries(methods).map(([method, { summary, params, result }]) => [
    `schema/${method}.json`,
    `${JSON.stringify({ method, summary, params: jsonSchema(params), result: jsonSchema(result) }, null, 2)}\n`,
  ]),
);
const present = (existsSync("schema") ? readdirSync("schema", { recursive: true }) : [])
  .filter((name) => name.endsWith(".json"))
  .map((name) => `schema/${name}`);
const outdated = [...new Set([...wanted.keys(), ...present])].filter(
  (path) => !present.includes(path) || readFileSync(path, "utf8") !== wanted.get(path),
);

if (process.argv.includes("--check")) {
  if (outdated.length > 0) console.error(`Out of date: ${outdated.join(", ")}. Run \`npm run schema\`.`);
  process.exit(outdated.length > 0 ? 1 : 0);
}
for (const path of outdated) {
  mkdirSync(dirname(path), { recursive: true });
  if (wanted.has(path)) writeFileSync(path, wanted.get(path));
  else rmSync(path);
}
