import { posix } from "node:path";
import type { ByteString } from "../bytes.js";
import { entriesFor } from "../engine/checkout/checkout-tree.js";
import { download } from "../engine/remotes/download.js";
import { advertisedRefs, localSource } from "../engine/remotes/local-source.js";
import { valuesIn } from "../git/config/edit.js";
import { directoriesAt } from "../git/discover.js";
import type { Oid } from "../git/objects/object.js";
import { isValidRefName } from "../git/refs/names.js";
import { GitRepo } from "../git/repository.js";
import { graphOf } from "../git/revisions/graph.js";
import { finishInterruptedStep } from "../history/settle.js";
import type { Transaction } from "../history/transaction.js";
import { isDirectory, readBytes, realPath } from "../system/disk.js";
import { makeCurrent, refOf, requireRoomFor, tipOf } from "./branches.js";
import { requireHead } from "./commits.js";
import { Failure } from "./failure.js";
import { filesOf, resetIndex, restore, restoreChanges } from "./files.js";
import { GITLET_DIRECTORY, type Gitlet } from "./gitlet.js";
import { planMerge } from "./merge.js";
import { stageOf } from "./staging.js";

function settingOf(name: ByteString): ByteString {
  return `remote.${name}.url`;
}

function pathOf({ commonDir }: GitRepo, name: ByteString): ByteString | undefined {
  return isValidRefName(refOf(name)) ? valuesIn(readBytes(`${commonDir}/config`) ?? "", settingOf(name))[0] : undefined;
}

export function addRemote(session: Gitlet, name: ByteString, path: ByteString): Promise<void> {
  return session.change((tx) => {
    if (pathOf(tx.repo, name) !== undefined) throw new Failure("remoteExists");
    tx.setConfig(settingOf(name), [path]);
  });
}

export function removeRemote(session: Gitlet, name: ByteString): Promise<void> {
  return session.change((tx) => {
    if (pathOf(tx.repo, name) === undefined) throw new Failure("noRemote");
    tx.setConfig(settingOf(name), []);
  });
}

export function fetch(session: Gitlet, name: ByteString, branch: ByteString): Promise<void> {
  return fetchThen(session, name, branch, () => undefined);
}

export function pull(session: Gitlet, name: ByteString, branch: ByteString): Promise<void> {
  return fetchThen(session, name, branch, (tx) => {
    tx.endStep("fetch");
    try {
      return planMerge(tx, `${name}/${branch}`);
    } catch (error) {
      if (error instanceof Failure) return error.message;
      throw error;
    }
  });
}

export function push(session: Gitlet, name: ByteString, branch: ByteString): Promise<void> {
  const { repo } = session;
  return withRemote(session, name, async (remote) => {
    const head = requireHead(repo.refs.resolve("HEAD"));
    const check = (tx: Transaction): void => {
      requireRoomFor(tx, branch);
      const tip = tipOf(tx, branch);
      if (tip !== undefined && !(repo.objects.has(tip) && graphOf(repo).isAncestor(tip, head)))
        throw new Failure("behind");
    };
    // A push that is refused leaves not even objects behind.
    await session.change((tx) => {
      check(tx);
      restoreChanges(tx, filesOf(repo, head));
    }, remote);
    await copyHistory(repo, remote, head);
    await session.change((tx) => {
      check(tx);
      restore(tx, head);
      tx.moveRef(refOf(branch), head, "push");
      makeCurrent(tx, branch);
    }, remote);
  });
}

/** Fetches, and goes on with `next` in the same operation. What that returns is printed. */
function fetchThen(
  session: Gitlet,
  name: ByteString,
  branch: ByteString,
  next: (tx: Transaction) => string | undefined,
): Promise<void> {
  return withRemote(session, name, async (remote) => {
    const tip = isValidRefName(refOf(branch)) ? remote.refs.resolve(refOf(branch)) : undefined;
    if (tip === undefined) throw new Failure("noRemoteBranch");
    const local = `${name}/${branch}`;
    await session.change((tx) => requireRoomFor(tx, local));
    await copyHistory(remote, session.repo, tip);
    const report = await session.change((tx) => {
      if (tx.branch === refOf(local)) carryStageTo(tx, tip);
      tx.moveRef(refOf(local), tip, `fetch ${name} ${branch}`);
      return next(tx);
    });
    if (report) session.ui.line(report);
  });
}

/** The stage is relative to head, so for it to stay as it is the index must follow when head moves. */
function carryStageTo(tx: Transaction, commit: Oid): void {
  const stage = new Map(stageOf(tx).map(({ path, after }) => [path, after]));
  resetIndex(tx, commit);
  tx.editIndex(entriesFor(tx.index, stage));
}

async function copyHistory(from: GitRepo, to: GitRepo, tip: Oid): Promise<void> {
  const advertised = advertisedRefs(from, ["refs/heads/"]);
  await download(to, localSource(from, { environment: from.environment, config: from.config }), {
    wanted: [{ name: "HEAD", oid: tip }],
    advertised,
  });
}

async function withRemote(session: Gitlet, name: ByteString, use: (remote: GitRepo) => Promise<void>): Promise<void> {
  const path = pathOf(session.repo, name);
  const given = path === undefined ? undefined : posix.resolve(session.surroundings.cwd, path);
  // Under any other name there is no telling which files are the remote's own.
  const gitDir = given && [given, realPath(given) ?? given].find((one) => posix.basename(one) === GITLET_DIRECTORY);
  const directories = gitDir && isDirectory(gitDir) && directoriesAt(gitDir);
  if (!gitDir || !directories) throw new Failure("noRemoteDirectory");
  const top = posix.dirname(gitDir);
  const remote = new GitRepo(session.environmentIn(top), { ...directories, impliedWorkTree: top, isExplicit: true });
  try {
    await finishInterruptedStep(remote);
    await use(remote);
  } finally {
    remote.close();
  }
}
