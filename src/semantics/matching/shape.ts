/** What two nodes must share, apart from their children, to be the same code. */

import type { FormattedValue, JoinedStr, Node, TemplateStr } from "../../syntax/ast.ts";
import { outerSpan } from "../../syntax/locate.ts";
import { stringToken } from "../../syntax/strings.ts";
import { contains } from "../../syntax/walk.ts";
import { fileOf } from "../../workspace/source-file.ts";

function has(...parts: readonly unknown[]): string {
  return parts.map((part) => (Array.isArray(part) ? part.length : Number(Boolean(part)))).join();
}

/** A field's conversion and format, with `{}` for the fields in it. One such as `{x=}` prints its own spelling. */
function fieldShape(field: FormattedValue, text: string): string {
  let shape = field.isSelfDocumenting ? text.slice(field.start, outerSpan(field.value).end) : "";
  let done = outerSpan(field.value).end;
  for (const inner of field.specFields) {
    shape += `${text.slice(done, inner.start)}{}`;
    done = inner.end;
  }
  shape += text.slice(done, field.end);
  return field.isSelfDocumenting ? shape : shape.trimStart();
}

/** The plain text of an f-string, with a NUL for each field. */
function plainText(node: JoinedStr | TemplateStr, text: string): string {
  return node.parts
    .map((part) => {
      const { prefix, content } = stringToken(text, part);
      let [plain, done] = ["", content.start];
      for (const field of node.fields.filter((each) => contains(part, each))) {
        plain += `${text.slice(done, field.start)}\0`;
        done = field.end;
      }
      plain += text.slice(done, content.end);
      if (!/[ft]/.test(prefix)) plain = plain.replace(/[{}]/g, "$&$&");
      return prefix.includes("r")
        ? plain.replaceAll("\\", "\\\\")
        : plain.replace(/\\(['"])|\\./g, (all, mark) => mark ?? all);
    })
    .join("");
}

/** Nodes of one kind and one shape have children that correspond, one for one. */
export function shapeOf(node: Node): string {
  switch (node.kind) {
    case "Name":
    case "Identifier":
      return node.id;
    case "Constant": {
      const isText = node.type === "str" || node.type === "bytes";
      return `${node.type} ${isText ? node.value : node.value.replaceAll("_", "").toLowerCase()}`;
    }
    case "JoinedStr":
    case "TemplateStr":
      return plainText(node, fileOf(node).text);
    case "FormattedValue":
      return fieldShape(node, fileOf(node).text);
    case "BinOp":
    case "BoolOp":
    case "UnaryOp":
    case "AugAssign":
      return node.op;
    case "Compare":
      return node.ops.join();
    case "MatchSingleton":
      return node.value;
    case "Slice":
      return has(node.lower, node.upper, node.step);
    case "FunctionDef":
      return has(node.isAsync, node.returns);
    case "Parameter":
      return node.mode + has(node.annotation, node.default);
    case "TypeParam":
      return node.stars + has(node.bound, node.default);
    case "If":
    case "While":
      return has(node.body);
    case "For":
      return has(node.isAsync, node.body);
    case "With":
    case "ComprehensionFor":
      return has(node.isAsync);
    case "Try":
      return has(node.isStar, node.body, node.orelse, node.finalbody);
    case "ExceptHandler":
      return has(node.type, node.name);
    case "ImportFrom":
      return String(node.level);
    case "Alias":
      return has(node.asname);
    default:
      return "";
  }
}
