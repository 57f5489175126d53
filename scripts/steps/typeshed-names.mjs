// Lists the standard library's public names for auto-import, from the stubs that the step before this one copied.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { importSource } from "../bundle-options.mjs";

const entry = "src/assist/autoimport/standard-list.ts";
const [list, stamp] = ["dist/typeshed/names.tsv", ".build/steps/standard-list.hash"];
const hash = createHash("sha256").update(readFileSync(entry)).digest("hex");

if (!existsSync(list) || !existsSync(stamp) || readFileSync(stamp, "utf8") !== hash) {
  const { standardList } = await importSource(entry);
  writeFileSync(list, await standardList());
  writeFileSync(stamp, hash);
}
