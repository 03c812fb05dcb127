// Decides what a push sends where, and which of that the remote's present state forbids.
import type { ByteString } from "../../bytes.js";
import type { RefUpdate } from "../../engine/api/results.js";
import { branchSetting, type Remote } from "../../engine/remotes/settings.js";
import { ReelError } from "../../errors.js";
import { type Oid, ZERO_OID } from "../../git/objects/object.js";
import { peelTowards } from "../../git/objects/tag.js";
import { isValidRefName, OWN_REFS, refCandidates, shortRefName } from "../../git/refs/names.js";
import { destinationOf, parseRefspec, type Refspec } from "../../git/refs/refspec.js";
import type { GitRepo } from "../../git/repository.js";
import { graphOf } from "../../git/revisions/graph.js";
import { matchingRefs } from "../../git/revisions/ref-names.js";
import { tryResolveRevision } from "../../git/revisions/resolve.js";
import { KEEP_REF } from "../../history/keep/keep-list.js";

export interface Proposal {
  /** The local ref's full name, or the revision as it was typed. Undefined for a deletion. */
  readonly source: ByteString | undefined;
  readonly destination: ByteString;
  readonly from: Oid;
  readonly to: Oid;
  readonly isForced: boolean;
}

type RemoteState = ReadonlyMap<ByteString, Oid>;

function refusal(message: ByteString, hint?: ByteString, exitCode = 128): ReelError {
  return new ReelError("invalid-argument", message, { ...(hint && { hint }), exitCode });
}

/** The refspecs for a push that names none, and whether the branch should then get an upstream. */
export function defaultRefspecs(
  repo: GitRepo,
  remote: Remote,
  name: ByteString,
): { refspecs: ByteString[]; setsUpstream: boolean } {
  const { config, refs } = repo;
  const configured = remote.name === undefined ? [] : config.getAll(`remote.${name}.push`);
  const mode = config.get("push.default") ?? "simple";
  if (remote.isMirror && configured.length === 0) return { refspecs: ["refs/*"], setsUpstream: false };
  if (configured.length > 0 || mode === "matching")
    return { refspecs: configured.length > 0 ? configured : [":"], setsUpstream: false };
  if (mode === "nothing") throw refusal(`You didn't specify any refspecs to push, and push.default is "nothing".`);
  const branch = refs.currentBranch();
  if (branch === undefined)
    throw refusal("You are not currently on a branch.", `To push this commit, run 'reel push ${name} HEAD:<branch>'.`);

  const [upstream] = branchSetting(repo, "merge");
  const isOwnRemote =
    (branchSetting(repo, "remote").at(-1) ??
      (config.subsections("remote").length === 1 && remote.name ? name : "origin")) === name;
  const setsUpstream = upstream === undefined && config.getBoolean("push.autoSetupRemote") === true;
  if (mode === "current" || setsUpstream || (mode === "simple" && !isOwnRemote))
    return { refspecs: [`${branch}:${branch}`], setsUpstream };
  if (!isOwnRemote) throw refusal(`'${name}' is not the upstream of the current branch; say what to push`);
  if (upstream === undefined) {
    throw refusal(
      `The current branch ${shortRefName(branch)} has no upstream branch.`,
      `To set one, run 'reel push -u ${name} ${shortRefName(branch)}'.`,
    );
  }
  if (mode === "simple" && upstream !== branch) {
    throw refusal(
      "The upstream branch of your current branch does not match its name.",
      `Run 'reel push ${name} HEAD:${shortRefName(upstream)}', or 'reel push ${name} HEAD'.`,
    );
  }
  return { refspecs: [`${branch}:${upstream}`], setsUpstream };
}

export function propose(
  repo: GitRepo,
  remote: Remote,
  refspecs: readonly ByteString[],
  state: RemoteState,
): Proposal[] {
  const rules = refspecs.map(parseRefspec);
  const negatives = rules.filter(({ isNegative }) => isNegative);
  const proposals = new Map<ByteString, Proposal>();
  const add = (source: ByteString | undefined, destination: ByteString, to: Oid, { isForced }: Refspec): void => {
    const earlier = proposals.get(destination);
    if (earlier && earlier.to !== to)
      throw refusal(`dst ref ${destination} receives from more than one src`, undefined, 1);
    if (!isValidRefName(destination)) throw refusal(`'${destination}' is not a valid ref name`);
    proposals.set(
      destination,
      earlier ?? { source, destination, from: state.get(destination) ?? ZERO_OID, to, isForced },
    );
  };
  for (const rule of rules.filter(({ isNegative }) => !isNegative)) {
    const isMatching = rule.source === "" && rule.destination === undefined;
    if (!isMatching && !rule.source.includes("*")) {
      const { source, to } = sourceOf(repo, rule.source);
      add(source, destinationFor(repo, remote, rule, source, state), to, rule);
      continue;
    }
    const pattern = isMatching
      ? parseRefspec("refs/heads/*:refs/heads/*")
      : { ...rule, destination: rule.destination ?? rule.source };
    for (const name of repo.refs.list().keys()) {
      const [destination, to] = [destinationOf([pattern, ...negatives], name), repo.refs.resolve(name)];
      if (destination && to && name !== KEEP_REF && (!isMatching || state.has(name))) add(name, destination, to, rule);
    }
  }
  return remote.isMirror ? mirrored(proposals, state) : [...proposals.values()];
}

/** Forces every update, and deletes all else. reel's own refs are left alone: they hold undo and other people's logs. */
function mirrored(proposals: ReadonlyMap<ByteString, Proposal>, state: RemoteState): Proposal[] {
  return [...new Set([...state.keys(), ...proposals.keys()])]
    .filter((name) => name.startsWith("refs/") && !name.startsWith(OWN_REFS))
    .map((destination) => ({
      source: undefined,
      destination,
      from: state.get(destination) ?? ZERO_OID,
      to: ZERO_OID,
      ...proposals.get(destination),
      isForced: true,
    }));
}

function sourceOf(repo: GitRepo, text: ByteString): Pick<Proposal, "source" | "to"> {
  if (text === "") return { source: undefined, to: ZERO_OID };
  const found = matchingRefs(repo, text === "@" ? "HEAD" : text);
  const strong = found.filter(({ name }) => /^refs\/(?:heads|tags)\//.test(name));
  if (strong.length > 1) throw refusal(`src refspec ${text} matches more than one`, undefined, 1);
  const ref = strong[0] ?? found[0];
  const to = ref?.oid ?? tryResolveRevision(repo, text);
  if (to === undefined) throw refusal(`src refspec ${text} does not match any`, undefined, 1);
  return { source: ref?.name ?? text, to };
}

function destinationFor(
  repo: GitRepo,
  remote: Remote,
  { destination }: Refspec,
  source: ByteString | undefined,
  state: RemoteState,
): ByteString {
  const ref = source === "HEAD" ? repo.refs.currentBranch() : source;
  if (destination === undefined && ref?.startsWith("refs/")) {
    const configured =
      remote.name === undefined ? [] : repo.config.getAll(`remote.${remote.name}.push`).map(parseRefspec);
    const upstream =
      repo.config.get("push.default") === "upstream" && source !== "HEAD"
        ? repo.config.get(`branch.${shortRefName(ref)}.merge`)
        : undefined;
    return destinationOf(configured, ref) ?? upstream ?? ref;
  }
  const name = destination ?? source ?? "";
  if (name.startsWith("refs/")) return name;
  const [match, other] = refCandidates(name).filter((candidate) => state.has(candidate));
  if (other !== undefined && !other.startsWith("refs/remotes/"))
    throw refusal(`dst refspec ${name} matches more than one`, undefined, 1);
  if (match !== undefined) return match;
  if (source === undefined) throw refusal(`unable to delete '${name}': remote ref does not exist`, undefined, 1);
  const kind = /^refs\/(?:heads|tags)\//.exec(ref ?? "")?.[0];
  if (kind && destination !== undefined) return kind + name;
  throw refusal(
    `the destination '${name}' is not a full ref name`,
    `Say what it should be, as in '${source}:refs/heads/<branch>'.`,
    1,
  );
}

/** The annotated tags that the remote lacks, and that point into what it has or is about to get. */
export function tagsToFollow(repo: GitRepo, proposals: readonly Proposal[], state: RemoteState): Proposal[] {
  const { objects } = repo;
  const tips = [...proposals.map(({ to }) => to), ...state.values()].filter(
    (oid) => objects.header(oid)?.type === "commit",
  );
  return [...repo.refs.list("refs/tags/")].flatMap(([name, to]) => {
    if (
      state.has(name) ||
      proposals.some(({ destination }) => destination === name) ||
      objects.header(to)?.type !== "tag"
    )
      return [];
    const { oid, type } = peelTowards(objects, to);
    const isReached = type === "commit" && tips.some((tip) => graphOf(repo).isAncestor(oid, tip));
    return isReached ? [{ source: name, destination: name, from: ZERO_OID, to, isForced: false }] : [];
  });
}

/** Git's codes for refusing to move a ref. A remote may answer with one too, and programs see them as `refusal`. */
export type Objection = "already exists" | "needs force" | "stale info" | (typeof BEHIND)[number];

const BEHIND = ["fetch first", "non-fast-forward", "remote ref updated since checkout"] as const;

/** Whether taking in the remote's commits would lift the refusal. */
export function isBehind({ refusal }: RefUpdate): boolean {
  return BEHIND.some((objection) => objection === refusal);
}

/** Why an update would lose something on the remote; undefined if it would not. */
export function whyForceIsNeeded(repo: GitRepo, { destination, from, to }: Proposal): Objection | undefined {
  if (from === ZERO_OID || to === ZERO_OID) return undefined;
  if (destination.startsWith("refs/tags/")) return "already exists";
  if (!repo.objects.has(from)) return "fetch first";
  const [old, now] = [peelTowards(repo.objects, from), peelTowards(repo.objects, to)];
  if (old.type !== "commit" || now.type !== "commit") return "needs force";
  return graphOf(repo).isAncestor(old.oid, now.oid) ? undefined : "non-fast-forward";
}
