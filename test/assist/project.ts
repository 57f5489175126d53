import { rmSync } from "node:fs";
import { join, relative } from "node:path";
import { after } from "node:test";
import { Daemon } from "../support/client.ts";
import { temporaryFolder, writeFiles } from "../support/folders.ts";
import { readMarks } from "../support/marks.ts";

/** One real daemon for a test file. */
export const daemon = new Daemon();
after(() => daemon.close());

export async function openProject(marked: Record<string, string>, options = {}) {
  const { files, where } = readMarks(marked);
  const root = temporaryFolder(files);
  const open = () => daemon.call("project/open", { root, ...options });
  await open();
  const call = (method: string, params = {}) => daemon.call(method, { root, ...params });
  return {
    root,
    call,
    /** Asks at the mark. */
    ask: (method: string, params = {}) => call(method, { ...where, ...params }),
    /** Asks at the mark of an unsaved buffer. */
    askIn(method: string, path: string, text: string, params = {}) {
      const buffer = readMarks({ [path]: text });
      return call(method, { ...buffer.where, text: buffer.files[path], ...params });
    },
    write: (more: Record<string, string | Uint8Array>) => writeFiles(root, more),
    remove: (name: string) => rmSync(join(root, name), { recursive: true }),
    at: ({ path, line }) => `${relative(root, path)}:${line}`,
    async reopen(between = () => {}) {
      await call("project/close");
      between();
      await open();
    },
  };
}

export const namesOf = ({ proposals }) => proposals.map(({ name }) => name);
