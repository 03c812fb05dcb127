// Narrows a diff to the files in which -S or -G finds something.
import { fromBuffer } from "../../bytes.js";
import { changesCount, changesLine } from "../../diff/pickaxe.js";
import type { Diff, DiffChange } from "../../engine/reading/diff.js";
import { ReelError } from "../../errors.js";
import { type Arguments, usageError } from "../../spec/parse.js";
import type { DIFF_EXTRA_OPTIONS } from "../../spec/shared/diff.js";
import { type PatchStyle, readForPatch } from "../patch/patch.js";

export function pickaxeOf<Name extends string>(
  args: Arguments<Name | keyof typeof DIFF_EXTRA_OPTIONS>,
): (diff: Diff, style: PatchStyle) => Diff {
  args.exclusive("G", "S");
  args.exclusive("G", "pickaxe-regex");
  const ignoreCase = args.flag("regexp-ignore-case") ?? false;
  const byLines = args.flag("G") ?? false;
  const needle = args.value(byLines ? "G" : "S");
  if (!needle) throw usageError(`option '-${byLines ? "G" : "S"}' needs something to search for`);
  const passes = byLines
    ? changesLine(needle, ignoreCase)
    : changesCount(needle, args.flag("pickaxe-regex") ?? false, ignoreCase);

  const isFound = ({ blobs }: Diff, change: DiffChange, style: PatchStyle): boolean => {
    const { path, source, before, after, oldPath = source?.path ?? path } = change;
    if (before?.oid === after?.oid) return false;
    const [old, now] = [readForPatch(blobs, oldPath, before, style), readForPatch(blobs, path, after, style)];
    if (byLines && (old.isBinary || now.isBinary)) return false;
    if (!old.data || !now.data) throw new ReelError("limit-exceeded", `'${path}' is too large to search`);
    return passes(fromBuffer(old.data), fromBuffer(now.data));
  };
  // A diff is narrowed once to see whether its commit is shown, and again to print it.
  const narrowed = new WeakMap<Diff, Diff>();
  return (diff, style) => {
    const test = (change: DiffChange): boolean => isFound(diff, change, style);
    const narrow = (): Diff => {
      if (!args.flag("pickaxe-all")) return { ...diff, changes: diff.changes.filter(test), unmerged: [] };
      return diff.changes.some(test) ? diff : { ...diff, changes: [], unmerged: [] };
    };
    const result = narrowed.get(diff) ?? narrow();
    narrowed.set(diff, result);
    return result;
  };
}
