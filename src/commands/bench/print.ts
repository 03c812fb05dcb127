// Measures rename detection on the user's own repository. This is the one place where reel launches git: as a yardstick.
import { spawnSync } from "node:child_process";
import { type ByteString, fromBuffer, toText, trimEnd } from "../../bytes.js";
import { detectRenames, type FileChange, percent, type RenameStats } from "../../diff/renames/detect.js";
import { blobSource } from "../../engine/reading/diff.js";
import { ReelError, systemCode } from "../../errors.js";
import type { Oid } from "../../git/objects/object.js";
import type { GitRepo } from "../../git/repository.js";
import { resolveTree } from "../../git/revisions/resolve.js";
import { treeChanges } from "../../git/trees/changes.js";
import { usageError } from "../../spec/parse.js";
import { childVariables } from "../../system/environment.js";
import { implement } from "../../terminal/command.js";
import { spec } from "./spec.js";

interface GitRun {
  readonly version: string;
  readonly milliseconds: number;
  readonly renames: number;
  readonly agrees: boolean;
  /** The renames that only one of the two found, or that they score differently. */
  readonly differences: number;
}

interface Report {
  readonly counts: Counts;
  readonly milliseconds: Readonly<Record<Phase, number>>;
  readonly peakMemoryBytes: number;
  /** Null if git is not installed, or not wanted. */
  readonly git: GitRun | null;
}

type Counts = Readonly<
  Record<"changed" | "deleted" | "added" | "renames" | "identical" | "baseNames" | "similar", number> &
    Pick<RenameStats, "blobsRead" | "bytesRead" | "pairsScored">
>;

type Phase = keyof typeof PHASES;

const PHASES = {
  trees: "comparing trees",
  identical: "pairing identical files",
  reading: "reading blobs",
  baseNames: "pairing by base name",
  similar: "searching the rest",
  total: "total",
} as const;

export const command = implement(spec, {
  async renames(context, args) {
    const [from, to, ...extra] = args.words;
    if (from === undefined || to === undefined || extra.length > 0) throw usageError("two revisions are needed");
    const { repo, ui } = context;
    const trees = [resolveTree(repo, from), resolveTree(repo, to)] as const;

    const start = performance.now();
    const changed = treeChanges(repo.objects, ...trees);
    const compared = performance.now();
    const { changes, stats } = await detectRenames(changed, blobSource(repo, undefined), { monitor: ui.monitor });
    const report: Report = {
      milliseconds: {
        trees: compared - start,
        identical: stats.identical.milliseconds,
        reading: stats.readingMilliseconds,
        baseNames: stats.baseNames.milliseconds,
        similar: stats.similar.milliseconds,
        total: performance.now() - start,
      },
      counts: countsOf(changed.length, stats),
      peakMemoryBytes: process.resourceUsage().maxRSS * 1024,
      git: null,
    };
    if (!args.flag("json")) {
      ui.write(describeReel(report));
      ui.flush(); // Git may be a long time.
    }
    const git = args.flag("no-git") ? null : runGit(repo, trees, changes);
    if (args.flag("json")) ui.line(JSON.stringify({ ...report, git }, rounded));
    else if (git) ui.write(describeGit(git, report.milliseconds.total));
    else if (!args.flag("no-git")) ui.write("\ngit is not installed, so there is no comparison.\n");
  },
});

function countsOf(changed: number, stats: RenameStats): Counts {
  const [identical, baseNames, similar] = [stats.identical.pairs, stats.baseNames.pairs, stats.similar.pairs];
  const { sources: deleted, destinations: added, blobsRead, bytesRead, pairsScored } = stats;
  const renames = identical + baseNames + similar;
  return { changed, deleted, added, renames, identical, baseNames, similar, blobsRead, bytesRead, pairsScored };
}

function runGit(repo: GitRepo, trees: readonly Oid[], changes: readonly FileChange[]): GitRun | null {
  const git = (...args: string[]): ByteString | undefined => {
    const env = childVariables(repo.environment);
    const run = spawnSync("git", args, { cwd: toText(repo.environment.cwd), env, maxBuffer: Infinity });
    if (systemCode(run.error) === "ENOENT") return undefined;
    if (run.status === 0) return fromBuffer(run.stdout);
    const cause = run.error?.message ?? run.signal ?? trimEnd(fromBuffer(run.stderr));
    throw new ReelError("io", `git ${args[0]} failed: ${cause}`, { hint: "Pass --no-git to measure reel alone." });
  };
  const version = git("--version");
  if (version === undefined) return null;
  const start = performance.now();
  const output = git("diff-tree", "-r", "-z", "--name-status", "--diff-filter=R", "-M", "-l0", ...trees) ?? "";
  const milliseconds = performance.now() - start;

  const theirs = new Map<ByteString, ByteString>();
  for (const [, score, from, to = ""] of output.matchAll(/R(\d+)\0([^\0]*)\0([^\0]*)\0/g)) {
    theirs.set(to, `${Number(score)} ${from}`);
  }
  const ours = new Map(
    changes.flatMap(({ path, source }) => (source ? [[path, `${percent(source.score)} ${source.path}`]] : [])),
  );
  const differences = [...new Set([...ours.keys(), ...theirs.keys()])].filter((to) => ours.get(to) !== theirs.get(to));
  return {
    version: trimEnd(version).replace("git version ", ""),
    milliseconds,
    renames: theirs.size,
    agrees: differences.length === 0,
    differences: differences.length,
  };
}

function rounded(_key: string, value: unknown): unknown {
  return typeof value === "number" ? Math.round(value * 10) / 10 : value;
}

function row(label: string, value: number, unit = ""): string {
  return `  ${label.padEnd(26)}${Math.round(value).toString().padStart(10)}${unit}\n`;
}

function describeReel({ counts, milliseconds, peakMemoryBytes }: Report): string {
  return [
    "Files\n",
    row("changed", counts.changed),
    row("deleted", counts.deleted),
    row("added", counts.added),
    "Renames\n",
    row("identical", counts.identical),
    row("by base name", counts.baseNames),
    row("by search", counts.similar),
    row("total", counts.renames),
    "Work\n",
    row("blobs read", counts.blobsRead),
    row("bytes read", counts.bytesRead),
    row("pairs scored", counts.pairsScored),
    row("peak memory", peakMemoryBytes / 1e6, " MB"),
    "Time\n",
    ...Object.entries(PHASES).map(([phase, label]) => row(label, milliseconds[phase as Phase], " ms")),
  ].join("");
}

function describeGit(git: GitRun, reelMilliseconds: number): string {
  const ratio = (git.milliseconds / reelMilliseconds).toFixed(1);
  const verdict = git.agrees
    ? "The answers agree.\n"
    : `The answers differ for ${git.differences} of the files. Older versions of git, such as 2.39, leave a last line\n` +
      "that has no line feed out of the score.\n";
  const time = row("time", git.milliseconds, ` ms, ${ratio} times reel's`);
  return `git ${git.version}\n${row("renames", git.renames)}${time}\n${verdict}`;
}
