// The tables that fetch and push print, in Git's layout.

import type { ByteString } from "../../bytes.js";
import type { Transfer } from "../../engine/api/notices.js";
import { ZERO_OID } from "../../git/objects/object.js";
import { shortRefName } from "../../git/refs/names.js";
import type { GitRepo } from "../../git/repository.js";
import { abbreviator } from "../../git/revisions/abbreviate.js";

const SUMMARY_WIDTH = 17;
const MIN_NAME_WIDTH = 10;

type Row = readonly [flag: string, summary: ByteString, note?: ByteString | null];

function formatRow([flag, summary, note]: Row, names: ByteString, gap: string): ByteString {
  return ` ${flag} ${summary.padEnd(SUMMARY_WIDTH)} ${names}${note ? `${gap}(${note})` : ""}`;
}

function kindOf(ref: ByteString | null, other: string): string {
  return ref?.startsWith("refs/tags/") ? "tag" : ref?.startsWith("refs/heads/") ? "branch" : other;
}

function movement(repo: GitRepo, { from, to, change }: Transfer): Row {
  const [old, now] = [from, to].map((oid) => abbreviator(repo)(oid ?? ZERO_OID));
  return change === "forced" ? ["+", `${old}...${now}`, "forced update"] : [" ", `${old}..${now}`];
}

function fetchRow(repo: GitRepo, ref: Transfer): Row {
  const { source, destination, change } = ref;
  if (destination === null) return ["*", kindOf(source, "branch")];
  if (change === "none") return ["=", "[up to date]"];
  if (change === "deleted") return ["-", "[deleted]"];
  if (change === "rejected") return ["!", "[rejected]", ref.reason];
  if (change === "new") return ["*", `[new ${kindOf(source, "ref")}]`];
  return destination.startsWith("refs/tags/") ? ["t", "[tag update]"] : movement(repo, ref);
}

export function formatFetch(
  repo: GitRepo,
  url: ByteString,
  refs: readonly Transfer[],
  isVerbose: boolean,
): ByteString[] {
  const shown = refs.filter(({ change }) => isVerbose || change !== "none");
  const nameOf = ({ source }: Transfer): ByteString => (source === null ? "(none)" : shortRefName(source));
  const width = shown.reduce(
    (widest, ref) => Math.max(widest, ref.destination && ref.source ? nameOf(ref).length : 0),
    MIN_NAME_WIDTH,
  );
  const rows = shown.map((ref) =>
    formatRow(
      fetchRow(repo, ref),
      `${nameOf(ref).padEnd(width)} -> ${shortRefName(ref.destination ?? "FETCH_HEAD")}`,
      "  ",
    ),
  );
  return rows.length > 0 ? [`From ${url}`, ...rows] : [];
}

function pushRow(repo: GitRepo, ref: Transfer): Row {
  if (ref.change === "none") return ["=", "[up to date]"];
  if (ref.change === "deleted") return ["-", "[deleted]"];
  if (ref.change === "new") return ["*", `[new ${kindOf(ref.destination, "reference")}]`];
  if (ref.change === "rejected") return ["!", "[rejected]", ref.reason];
  return ref.change === "declined" ? ["!", "[remote rejected]", ref.reason] : movement(repo, ref);
}

export function formatPush(
  repo: GitRepo,
  url: ByteString,
  refs: readonly Transfer[],
  isVerbose: boolean,
): ByteString[] {
  const rows = refs
    .filter(({ change }) => isVerbose || change !== "none")
    .map((ref) =>
      formatRow(
        pushRow(repo, ref),
        [ref.source ?? [], ref.destination ?? []].flat().map(shortRefName).join(" -> "),
        " ",
      ),
    );
  const verdict = refs.every(({ change }) => change === "none") ? ["Everything up-to-date"] : [];
  return rows.length > 0 ? [`To ${url}`, ...rows, ...verdict] : verdict;
}

export function formatPushForScripts(repo: GitRepo, url: ByteString, refs: readonly Transfer[]): ByteString[] {
  const rows = refs.map((ref) => {
    const [flag, summary, note] = pushRow(repo, ref);
    return `${flag}\t${ref.source ?? ""}:${ref.destination}\t${summary}${note ? ` (${note})` : ""}`;
  });
  return [`To ${url}`, ...rows, "Done"];
}
