// The short and porcelain forms of `status`.
import { type ByteString, compareBytes } from "../../bytes.js";
import type { FileChange } from "../../diff/renames/detect.js";
import { percent } from "../../diff/renames/threshold.js";
import type { Conflict, Status } from "../../engine/reading/status.js";
import type { Tracking } from "../../engine/refs/tracking.js";
import { ZERO_OID } from "../../git/objects/object.js";
import type { RepoPath } from "../../git/paths.js";
import { shortRefName } from "../../git/refs/names.js";
import { Mode } from "../../git/trees/tree.js";
import { formatMode, letterOf } from "../diff/changes.js";
import type { PathStyle } from "../text/paths.js";
import type { Paint } from "../ui.js";
import { briefTracking } from "./tracking.js";

interface ShortStyle {
  /** Undefined to end entries with NUL and quote nothing. */
  readonly quote: PathStyle | undefined;
  readonly paint: Paint;
  /** Set to start with the branch. */
  readonly header: { readonly tracking: Tracking | undefined } | undefined;
  /** The short form, unlike the porcelain one, tells apart the ways in which a submodule differs. */
  readonly detailsSubmodules: boolean;
}

/** By the stages present, as bits: base 1, ours 2, theirs 4. */
const CONFLICT_CODES = ["", "DD", "AU", "UD", "UA", "DU", "AA", "UU"];

export function conflictCode({ stages }: Conflict): string {
  return CONFLICT_CODES[stages.reduce((bits, { stage }) => bits | (1 << (stage - 1)), 0)] ?? "UU";
}

interface Row {
  readonly path: RepoPath;
  staged?: FileChange;
  unstaged?: FileChange;
  conflict?: Conflict;
}

function rowsOf({ staged, unstaged, conflicts }: Status): Row[] {
  const rows = new Map<RepoPath, Row>(staged.map((change) => [change.path, { path: change.path, staged: change }]));
  for (const change of unstaged)
    rows.set(change.path, { ...rows.get(change.path), path: change.path, unstaged: change });
  for (const conflict of conflicts) rows.set(conflict.path, { path: conflict.path, conflict });
  return [...rows.values()].sort((a, b) => compareBytes(a.path, b.path));
}

export function* formatShortStatus(
  status: Status,
  { quote, paint, header, detailsSubmodules }: ShortStyle,
): Generator<ByteString> {
  const end = quote ? "\n" : "\0";
  if (header) {
    const { tracking } = header;
    const name =
      status.branch === undefined ? paint("red", "HEAD (no branch)") : paint("green", shortRefName(status.branch));
    const distance = tracking && briefTracking(tracking);
    const upstream = tracking ? `...${paint("red", tracking.upstream)}${distance ? ` [${distance}]` : ""}` : "";
    yield `## ${status.base === undefined ? "No commits yet on " : ""}${name}${upstream}${end}`;
  }
  for (const { path, staged, unstaged, conflict } of rowsOf(status)) {
    const submodule = detailsSubmodules ? status.submodules.get(path) : undefined;
    const inFiles =
      submodule && !submodule.hasNewCommits ? (submodule.hasModifications ? "m" : "?") : unstaged && letterOf(unstaged);
    const code = conflict
      ? paint("red", conflictCode(conflict))
      : (staged ? paint("green", letterOf(staged)) : " ") + (inFiles ? paint("red", inFiles) : " ");
    const source = (staged?.source ?? unstaged?.source)?.path;
    const names = quote
      ? `${source === undefined ? "" : `${quote(source)} -> `}${quote(path)}`
      : [path, source ?? []].flat().join("\0");
    yield `${code} ${names}${end}`;
  }
  for (const path of status.untracked) yield `${paint("red", "??")} ${quote?.(path) ?? path}${end}`;
  for (const path of status.ignored) yield `${paint("red", "!!")} ${quote?.(path) ?? path}${end}`;
}

export function* formatPorcelainV2(
  status: Status,
  { quote, header }: ShortStyle,
  stashCount: number,
): Generator<ByteString> {
  const line = (...fields: ByteString[]): ByteString => fields.join(" ") + (quote ? "\n" : "\0");
  const show = (path: RepoPath): ByteString => quote?.(path) ?? path;
  const submoduleField = (path: RepoPath, modes: (number | undefined)[]): string => {
    const state = status.submodules.get(path);
    if (!modes.includes(Mode.gitlink)) return "N...";
    return `S${state?.hasNewCommits ? "C" : "."}${state?.hasModifications ? "M" : "."}${state?.hasUntracked ? "U" : "."}`;
  };
  if (header) {
    const { tracking } = header;
    yield line("# branch.oid", status.base ?? "(initial)");
    yield line("# branch.head", status.branch === undefined ? "(detached)" : shortRefName(status.branch));
    if (tracking) yield line("# branch.upstream", tracking.upstream);
    if (tracking?.distance) yield line("# branch.ab", `+${tracking.distance.ahead}`, `-${tracking.distance.behind}`);
  }
  if (stashCount > 0) yield line("# stash", String(stashCount));
  for (const { path, staged, unstaged } of rowsOf(status).filter(({ conflict }) => !conflict)) {
    const indexed = staged ? staged.after : unstaged?.before;
    const [committed, onDisk] = [staged ? staged.before : indexed, unstaged ? unstaged.after : indexed];
    const source = staged?.source ?? unstaged?.source;
    yield line(
      source ? "2" : "1",
      [staged, unstaged].map((change) => (change ? letterOf(change) : ".")).join(""),
      submoduleField(path, [committed?.mode, indexed?.mode, onDisk?.mode]),
      ...[committed, indexed, onDisk].map(formatMode),
      committed?.oid ?? ZERO_OID,
      indexed?.oid ?? ZERO_OID,
      source
        ? `${source.kind === "rename" ? "R" : "C"}${percent(source.score)} ${show(path)}${quote ? "\t" : "\0"}${show(source.path)}`
        : show(path),
    );
  }
  for (const conflict of status.conflicts) {
    const stages = [1, 2, 3].map((number) => conflict.stages.find(({ stage }) => stage === number));
    const modes = [...stages, { mode: conflict.mode ?? 0 }];
    const kind = submoduleField(
      conflict.path,
      modes.map((version) => version?.mode),
    );
    yield line(
      "u",
      conflictCode(conflict),
      kind,
      ...modes.map(formatMode),
      ...stages.map((entry) => entry?.oid ?? ZERO_OID),
      show(conflict.path),
    );
  }
  for (const path of status.untracked) yield line("?", show(path));
  for (const path of status.ignored) yield line("!", show(path));
}
