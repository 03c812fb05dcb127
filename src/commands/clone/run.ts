import { posix } from "node:path";
import { type ByteString, compareBytes } from "../../bytes.js";
import { switchTrees } from "../../engine/checkout/checkout-tree.js";
import { runHook } from "../../engine/hooks.js";
import { createLayout } from "../../engine/init.js";
import { type Listeners, withSource } from "../../engine/remotes/connect.js";
import { download, requireDepth } from "../../engine/remotes/download.js";
import { openOther } from "../../engine/remotes/local-source.js";
import { ReelError } from "../../errors.js";
import { setValues } from "../../git/config/edit.js";
import { loadConfig } from "../../git/config/load.js";
import { readCommit } from "../../git/objects/commit.js";
import { EMPTY_TREE, ZERO_OID } from "../../git/objects/object.js";
import { peel } from "../../git/objects/tag.js";
import { shortRefName } from "../../git/refs/names.js";
import { type GitRepo, openGitRepo } from "../../git/repository.js";
import { type Invocation, transact } from "../../history/transact.js";
import type { DiskPath } from "../../system/disk.js";
import * as disk from "../../system/disk.js";
import type { Environment } from "../../system/environment.js";
import { displayUrl, parseAddress, rewriteUrl } from "../../transport/address.js";
import type { RemoteRef } from "../../transport/types.js";
import { requireFreeName, trackingRule } from "../remote/run.js";
import { directoryFor, linkObjects } from "./files.js";

interface CloneOptions extends Pick<Listeners, "onMessage"> {
  readonly url: ByteString;
  readonly directory?: ByteString | undefined;
  readonly bare?: boolean | undefined;
  /** The branch or tag to check out, instead of the remote's HEAD. */
  readonly branch?: ByteString | undefined;
  readonly depth?: number | undefined;
  /** The default with `depth`. */
  readonly singleBranch?: boolean | undefined;
  readonly noTags?: boolean | undefined;
  readonly noCheckout?: boolean | undefined;
  /** The remote's name; `origin` unless given. */
  readonly origin?: ByteString | undefined;
  /** Set to false to copy the objects of a repository on this machine, rather than link them. */
  readonly link?: boolean | undefined;
  /** Hears the directory's name, once it is settled. */
  readonly onStart?: (directory: ByteString) => void;
}

/** Returns the new repository's directory. If anything fails, nothing is left behind. */
export async function clone(
  environment: Environment,
  invocation: Invocation,
  options: CloneOptions,
): Promise<DiskPath> {
  requireDepth(options.depth);
  const { url, link } = locate(environment, options);
  const directory =
    options.directory ?? directoryFor(options.url.includes(":") ? options.url : url, options.bare ?? false);
  const top = posix.resolve(environment.cwd, directory);
  const existed = disk.lstat(top) !== undefined;
  if (existed && (!disk.isDirectory(top) || disk.listDirectory(top).length > 0)) {
    throw new ReelError(
      "already-exists",
      `destination path '${directory}' already exists and is not an empty directory.`,
    );
  }
  options.onStart?.(directory);
  let repo: GitRepo | undefined;
  try {
    const surroundings = {
      ...environment,
      variables: { ...environment.variables, GIT_DIR: undefined, GIT_WORK_TREE: undefined },
    };
    createLayout(surroundings, { directory: top, bare: options.bare });
    repo = openGitRepo({ ...surroundings, cwd: disk.realPath(top) ?? top });
    await fill(repo, invocation, { ...options, url, link, ...(link && { depth: undefined }) });
  } catch (error) {
    // The directory was empty before.
    for (const { name } of disk.listDirectory(top)) disk.removeTree(`${top}/${name}`);
    if (!existed) disk.removeEmptyDirectory(top);
    throw error;
  } finally {
    repo?.close();
  }
  return top;
}

/** Makes a plain path absolute, and says whether its objects may be linked. */
function locate(environment: Environment, { url, depth, link }: CloneOptions): { url: ByteString; link: boolean } {
  const address = parseAddress(rewriteUrl(loadConfig(environment), url, "fetch"));
  if (address.kind !== "local" || address.isFileUrl) return { url, link: false };
  const path = posix.resolve(environment.cwd, address.path);
  const other = openOther(environment, path);
  other.close();
  const links = link !== false && other.shallow.size === 0;
  if (links && depth !== undefined) environment.warn("--depth is ignored in local clones; use file:// instead.");
  return { url: address.path !== url ? url : url.startsWith("/") ? url : `${environment.cwd}/${url}`, link: links };
}

async function fill(repo: GitRepo, invocation: Invocation, options: CloneOptions): Promise<void> {
  const { monitor } = invocation;
  const { bare, depth } = options;
  const origin = options.origin ?? repo.config.get("clone.defaultRemoteName") ?? "origin";
  requireFreeName(repo, origin);
  const url = rewriteUrl(repo.config, options.url, "fetch");
  const isSingle = options.singleBranch ?? depth !== undefined;

  const found = await withSource(repo, { name: origin, url }, { ...options, monitor }, async (source) => {
    const { refs: advertised, unbornHead } = await source.listRefs(["HEAD", "refs/heads/", "refs/tags/"]);
    const remoteHead = headAmong(advertised);
    const start = options.branch === undefined ? remoteHead : namedAmong(advertised, options.branch, origin);
    const isWanted = ({ name }: RemoteRef): boolean =>
      name.startsWith("refs/heads/") || (name.startsWith("refs/tags/") && !options.noTags);
    const wanted = [...new Set([...(start ? [start] : []), ...(isSingle ? [] : advertised.filter(isWanted))])];
    const followsTag = isSingle && !options.noTags ? (): boolean => true : undefined;
    const isLinked = options.link && linkFrom(repo, url) && wanted.every(({ oid }) => repo.objects.has(oid));
    const tags =
      isLinked && !isSingle ? [] : await download(repo, source, { wanted, advertised, depth, followsTag, monitor });
    return { remoteHead, start, unbornHead, refs: [...wanted, ...tags].filter(({ name }) => name !== "HEAD") };
  });

  if (depth === undefined && repo.shallow.size > 0 && repo.config.getBoolean("clone.rejectShallow"))
    throw new ReelError("unsupported", "the source repository is shallow, which clone.rejectShallow forbids");

  const { remoteHead, start, refs } = found;
  const localName = (name: ByteString): ByteString =>
    bare ? name : name.replace(/^refs\/heads\//, () => `refs/remotes/${origin}/`);
  const branch = start
    ? start.name.startsWith("refs/heads/")
      ? start.name
      : undefined
    : (found.unbornHead ?? repo.refs.currentBranch());
  const onlyRule =
    start &&
    start.name !== "HEAD" &&
    (branch ? trackingRule(origin, shortRefName(branch)) : `+${start.name}:${start.name}`);
  writeStart(
    repo,
    refs.map((ref) => ({ ...ref, name: localName(ref.name) })),
    branch,
    {
      [`remote.${origin}.url`]: options.url,
      [`remote.${origin}.tagOpt`]: options.noTags ? "--no-tags" : undefined,
      [`remote.${origin}.fetch`]: bare ? undefined : isSingle && onlyRule ? onlyRule : trackingRule(origin),
      ...(branch &&
        !bare && {
          [`branch.${shortRefName(branch)}.remote`]: origin,
          [`branch.${shortRefName(branch)}.merge`]: branch,
        }),
    },
  );
  if (!start)
    repo.environment.warn(
      refs.length === 0
        ? "You appear to have cloned an empty repository."
        : "the remote's HEAD names no branch, so nothing is checked out",
    );

  // These steps join the baseline: there is nothing before a clone to go back to.
  const message = `clone: from ${displayUrl(options.url)}`;
  const commit = start && peel(repo.objects, start.oid, "commit");
  await transact(
    repo,
    { ...invocation, continuation: { latest: 1 } },
    (tx) => {
      const tracked = remoteHead && !bare && localName(remoteHead.name);
      if (tracked && tx.state.refs.has(tracked)) tx.moveRef(`refs/remotes/${origin}/HEAD`, `ref: ${tracked}`, message);
      if (commit === undefined) return;
      if (branch) tx.moveRef(branch, commit, message);
      else tx.switchHead(commit, message);
      if (!bare && !options.noCheckout) switchTrees(tx, EMPTY_TREE, readCommit(repo.objects, commit).tree, "clone");
    },
    { baselineCommand: "clone" },
  );
  if (commit && !bare && !options.noCheckout) await runHook(repo, "post-checkout", [ZERO_OID, commit, "1"]);
}

function linkFrom(repo: GitRepo, path: DiskPath): boolean {
  const other = openOther(repo.environment, path);
  try {
    return linkObjects(other, repo.objects.directory);
  } finally {
    other.close();
  }
}

/** The branch that the remote's HEAD is on, or else HEAD itself. */
function headAmong(refs: readonly RemoteRef[]): RemoteRef | undefined {
  const head = refs.find(({ name }) => name === "HEAD");
  const branches = refs.filter(({ name, oid }) => name.startsWith("refs/heads/") && oid === head?.oid);
  return branches.find(({ name }) => name === (head?.target ?? "refs/heads/master")) ?? branches[0] ?? head;
}

function namedAmong(refs: readonly RemoteRef[], name: ByteString, origin: ByteString): RemoteRef {
  const ref = ["heads", "tags"]
    .map((kind) => refs.find((candidate) => candidate.name === `refs/${kind}/${name}`))
    .find(Boolean);
  if (!ref) throw new ReelError("not-found", `Remote branch ${name} not found in upstream ${origin}`);
  return ref;
}

/** Writes what the log's baseline will find. Thousands of refs are far quicker packed than loose. */
function writeStart(
  repo: GitRepo,
  refs: readonly RemoteRef[],
  branch: ByteString | undefined,
  settings: Record<string, ByteString | undefined>,
): void {
  const { gitDir } = repo;
  const lines = refs.toSorted((a, b) => compareBytes(a.name, b.name)).map(({ name, oid }) => `${oid} ${name}\n`);
  if (lines.length > 0)
    disk.writeFile(`${gitDir}/packed-refs`, `# pack-refs with: sorted \n${lines.join("")}`, { sync: true });
  if (branch) disk.writeFile(`${gitDir}/HEAD`, `ref: ${branch}\n`, { sync: true });
  let text = disk.readBytes(`${gitDir}/config`) ?? "";
  for (const [name, value] of Object.entries(settings)) if (value !== undefined) text = setValues(text, name, [value]);
  disk.writeFile(`${gitDir}/config`, text, { sync: true });
  repo.reloadConfig();
}
