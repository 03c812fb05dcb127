// Merges two versions of one file, link or submodule.
import type { RepoPath } from "../git/paths.js";
import { isRegular, isSameKind, Mode, type Version } from "../git/trees/tree.js";
import { mergeContents } from "./content/file.js";
import { BASE, type MergeState, OURS, THEIRS, type Triple } from "./state.js";
import { mergeSubmodule } from "./submodules.js";

interface Versions {
  readonly base: Version | undefined;
  readonly ours: Version;
  readonly theirs: Version;
  readonly origins: Triple<RepoPath>;
}

export interface VersionMerge {
  /** Undefined only in a virtual base, which falls back on its own base for what it cannot merge. */
  readonly version: Version | undefined;
  readonly isClean: boolean;
}

export function mergeVersions(
  state: MergeState,
  path: RepoPath,
  versions: Versions,
  extraMarkerSize = 0,
): VersionMerge {
  const { base, ours, theirs, origins } = versions;
  const takesTheirMode = ours.mode === theirs.mode || ours.mode === base?.mode;
  const mode = takesTheirMode ? theirs.mode : ours.mode;
  const isClean = takesTheirMode || theirs.mode === base?.mode;
  if (ours.oid === theirs.oid || ours.oid === base?.oid) return { version: { mode, oid: theirs.oid }, isClean };
  if (theirs.oid === base?.oid) return { version: { mode, oid: ours.oid }, isClean };

  const ancestor = base && isSameKind(base.mode, ours.mode) ? base : undefined;
  if (isRegular(ours.mode)) {
    const merged = mergeFiles(state, path, { ...versions, base: ancestor }, extraMarkerSize);
    return { version: { mode, oid: state.objects.write("blob", merged.content) }, isClean: isClean && merged.isClean };
  }
  const { favor } = state.settings.content;
  const oid =
    ours.mode === Mode.gitlink
      ? mergeSubmodule(state, origins[BASE], ancestor?.oid, ours.oid, theirs.oid)
      : favor && state.depth === 0 && versions[favor].oid;
  if (oid) return { version: { mode, oid }, isClean };
  return { version: state.depth > 0 ? base : ours, isClean: false };
}

/** A file's content as it is merged. No version is an empty file. */
export function contentOf({ objects, settings }: MergeState, path: RepoPath, version: Version | undefined): Buffer {
  const content = version ? objects.readAs(version.oid, "blob") : Buffer.alloc(0);
  return settings.renormalize?.(path, content) ?? content;
}

function mergeFiles(
  state: MergeState,
  path: RepoPath,
  { base, ours, theirs, origins }: Versions,
  extraMarkerSize: number,
): { content: Buffer; isClean: boolean } {
  const { settings, depth } = state;
  const isMoved = origins.some((origin) => origin !== origins[BASE]);
  const suffix = (tree: 0 | 1 | 2): string => (isMoved ? `:${origins[tree]}` : "");
  const labels = {
    base: state.labels.base + suffix(BASE),
    ours: state.labels.ours + suffix(OURS),
    theirs: state.labels.theirs + suffix(THEIRS),
  };
  const merged = mergeContents(
    { base: contentOf(state, path, base), ours: contentOf(state, path, ours), theirs: contentOf(state, path, theirs) },
    {
      ...settings.content,
      favor: depth > 0 ? undefined : settings.content.favor,
      path,
      labels,
      driver: settings.driverFor(path),
      extraMarkerSize: extraMarkerSize + 2 * depth,
      isVirtualBase: depth > 0,
    },
  );
  if (merged.isBinary && !merged.isClean) {
    state.say(
      "CONFLICT (binary)",
      [path],
      `warning: Cannot merge binary files: ${path} (${labels.ours} vs. ${labels.theirs})`,
    );
  }
  state.say("Auto-merging", [path], `Auto-merging ${path}`);
  return merged;
}
