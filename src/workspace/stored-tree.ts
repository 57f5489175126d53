/** How a tree is made ahead of any request: by the indexer for a project, and by the build for the stubs. */
import { encodeParsed } from "../syntax/codec.ts";
import { SourceFile } from "./source-file.ts";

export { TREE_FORMAT } from "../syntax/codec.ts";

export function treeOfBytes(bytes: Buffer): { hash: string; data: Uint8Array; parses: boolean } {
  const file = SourceFile.fromBytes("", bytes);
  return { hash: file.hash, data: encodeParsed(file.parsed), parses: !file.problem };
}
