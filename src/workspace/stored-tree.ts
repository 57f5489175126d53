/** How a tree is made ahead of any request: by the indexer for a project, and by the build for the stubs. */
import { encodeParsed } from "../syntax/codec.ts";
import { decode } from "../syntax/encoding.ts";
import { parse } from "../syntax/parse.ts";
import { hashBytes } from "./disk.ts";

export { TREE_FORMAT } from "../syntax/codec.ts";

export function treeOfBytes(bytes: Buffer): { readonly hash: string; readonly data: Uint8Array } {
  return { hash: hashBytes(bytes), data: encodeParsed(parse(decode(bytes).text)) };
}
