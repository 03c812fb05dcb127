// What a received `.gitmodules` must not hold, since a program that clones the submodules would act on it.
import type { ByteString } from "../../../bytes.js";
import { hasCode } from "../../../errors.js";
import { type ConfigPiece, parseConfigText } from "../../config/syntax.js";

function isUnsafeUrl(url: ByteString): boolean {
  const hasLineBreak = /\n|%0a/i.test(url);
  if (url.startsWith("-")) return true;
  // Enough `../` would climb out of the superproject's URL, and what follows would name another host.
  if (/^(?:\.\.?[/\\]|git:\/\/)/.test(url))
    return hasLineBreak || /^(?:\.[/\\])*\.\.[/\\](?:\.\.?[/\\])*[:/]/.test(url);
  const [, helped, plain] = /^(?:(?:http|ftp)s?::(.*)|((?:http|ftp)s?:\/\/.*))$/s.exec(url) ?? [];
  const target = helped ?? plain;
  return target !== undefined && (hasLineBreak || !/^[^:]+:\/\/(?:[^/?#@]*@)?[^/?#@]+(?:$|[/?#])/.test(target));
}

/** The faults of a `.gitmodules` file, by Git's names for them. */
export function gitmodulesFaults(text: ByteString): string[] {
  let pieces: ConfigPiece[];
  try {
    pieces = parseConfigText(text, ".gitmodules");
  } catch (error) {
    if (!hasCode(error, "bad-config")) throw error;
    return ["gitmodulesParse"];
  }
  return pieces.flatMap((piece) => {
    if (piece.kind !== "variable") return [];
    const [, name, key] = /^submodule\.(.*)\.([^.]*)$/s.exec(piece.name) ?? [];
    if (name === undefined) return [];
    const value = piece.value ?? "";
    return [
      ...(/^$|(?:^|[/\\])\.\.(?:$|[/\\])/.test(name) ? ["gitmodulesName"] : []),
      ...(key === "url" && isUnsafeUrl(value) ? ["gitmodulesUrl"] : []),
      ...(key === "path" && value.startsWith("-") ? ["gitmodulesPath"] : []),
      ...(key === "update" && value.startsWith("!") ? ["gitmodulesUpdate"] : []),
    ];
  });
}
