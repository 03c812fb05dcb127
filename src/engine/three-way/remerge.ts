import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import type { IndexEntry } from "../../git/index/entry.js";
import type { GitRepo } from "../../git/repository.js";
import { isRegular, type Version } from "../../git/trees/tree.js";
import { mergeContents } from "../../merge/content/file.js";
import { driversFor } from "./drivers.js";

/** Merges the stages of one path again. Undefined if a side is missing, or is not a regular file. */
export type Remerger = (stages: readonly IndexEntry[]) => Version | undefined;

export function remerger(repo: GitRepo, requested: ByteString | undefined): Remerger {
  const name = requested ?? repo.config.get("merge.conflictStyle") ?? "merge";
  const style = (["merge", "diff3", "zdiff3"] as const).find((known) => known === name);
  if (!style) throw new ReelError("invalid-argument", `unknown conflict style '${name}'`);
  const driverFor = driversFor(repo);
  const read = (entry: IndexEntry | undefined): Buffer =>
    entry ? repo.objects.readAs(entry.oid, "blob") : Buffer.alloc(0);
  return (stages) => {
    const [base, ours, theirs] = [1, 2, 3].map((number) => stages.find(({ stage }) => stage === number));
    if (!ours || !theirs || !stages.every(({ mode }) => isRegular(mode))) return undefined;
    const { path, mode } = ours;
    const labels = { base: "base", ours: "ours", theirs: "theirs" };
    const { content } = mergeContents(
      { base: read(base), ours: read(ours), theirs: read(theirs) },
      { path, labels, style, algorithm: "myers", driver: driverFor(path) },
    );
    return { mode, oid: repo.objects.write("blob", content) };
  };
}
