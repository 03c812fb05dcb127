import { type ByteString, fromBuffer, toBuffer } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { fromUtf8 } from "../../worktree/convert/encoding.js";
import type { Scope } from "./scope.js";

/** Git expects the text of a commit in the encoding that its header will name. */
export function inCommitEncoding(
  { repo, isUnicode }: Omit<Scope, "invocation">,
  text: ByteString | undefined,
): ByteString | undefined {
  const encoding = isUnicode && repo.config.get("i18n.commitEncoding");
  if (!encoding || /^utf-?8$/i.test(encoding) || text === undefined) return text;
  const encoded = fromUtf8(toBuffer(text), encoding);
  if (!encoded) throw new ReelError("invalid-argument", `'${text}' cannot be written in ${encoding}`);
  return fromBuffer(encoded);
}
