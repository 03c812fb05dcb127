import { ReelError } from "../../errors.js";
import type { Arguments } from "../../spec/parse.js";

export type UntrackedMode = "no" | "normal" | "all";

/** What `-u` asks for, if it is given. Its value may be a boolean. */
export function untrackedMode<Name extends string>(
  args: Arguments<Name | "untracked-files">,
): UntrackedMode | undefined {
  if (!args.flag("untracked-files")) return undefined;
  const value: string = args.value("untracked-files") ?? "all";
  if (value === "all" || value === "normal") return value;
  if (/^(?:no|false|off|0|)$/i.test(value)) return "no";
  if (/^(?:yes|true|on|\d+)$/i.test(value)) return "normal";
  throw new ReelError("invalid-argument", `Invalid untracked files mode '${value}'`, { hint: "Use no, normal, all." });
}
